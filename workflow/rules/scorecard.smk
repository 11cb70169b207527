# The comparison with published numbers, and the record of the run.


rule score:
    """Compare a target's tables with the published numbers."""
    input:
        lambda wildcards: by_content(published_files(wildcards.target)),
        tables=lambda wildcards: [
            file for file in EXHIBITS[wildcards.target] if file.endswith(".csv")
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


rule manifest:
    """Record the settings, versions, inputs and checksums."""
    input:
        recorded,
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
