# The comparison with published numbers, and the record of the run.

from mfdiffusion.scorecard.published import BORROWED


rule score:
    """Compare a target's tables with the published numbers."""
    input:
        lambda wildcards: by_content(published_files(wildcards.target)),
        tables=lambda wildcards: [
            file for file in EXHIBITS[wildcards.target] if file.endswith(".csv")
        ]
        + [
            result(f"tables/{name}.csv")
            for name, target in BORROWED.get(wildcards.target, {}).items()
            if target in covered()
        ],
    output:
        out=result("scorecards/{target}.csv"),
    params:
        caveat=lambda wildcards: PLAN.caveat(wildcards.target) or None,
    shell:
        script("record/score")


rule scorecard:
    """Join the targets' scores, and count their causes."""
    input:
        by_content([file for name in SCORED for file in published_files(name)]),
        parts=lambda wildcards: scorecards(covered()),
        introduction=by_content(ROOT / "workflow/report/workflow.rst"),
    output:
        exhibit("scorecard", "", "scorecard", ("html", "csv", "md", "rst")),
        tables("scorecard", "scorecard_causes"),
    localrule: True
    shell:
        script("record/scorecard")


rule article:
    """Tell what the run found, in one page."""
    input:
        recorded,
        by_content(ROOT / "workflow" / "report"),
    output:
        out=result("article.html"),
    localrule: True
    params:
        caveats=lambda wildcards: {name: PLAN.caveat(name) for name in covered()},
        config=CONFIG,
    shell:
        script("record/article")


rule manifest:
    """Record the settings, versions, inputs and checksums."""
    input:
        recorded,
        result("article.html"),
        raw(lambda plan: raw_inputs.of_targets(plan, covered())),
    output:
        result("manifest.json"),
        config_out=result("config_used.yaml"),
    localrule: True
    params:
        config=CONFIG,
        targets=lambda wildcards: covered(),
    shell:
        script("record/manifest")
