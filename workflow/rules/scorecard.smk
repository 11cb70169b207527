# The comparison with published numbers, and the record of the run.


rule score:
    """Compare a target's tables with the published numbers."""
    input:
        lambda wildcards: published_files(wildcards.target),
        tables=lambda wildcards: [
            file for file in EXHIBITS[wildcards.target] if file.endswith(".csv")
        ],
    output:
        out=result("scorecards/{target}.csv"),
    log:
        log_of("score/{target}"),
    benchmark:
        timing_of("score/{target}")
    conda:
        ENV
    resources:
        **needs("score"),
    params:
        script=script("record/score"),
        caveat=as_json(lambda wildcards: PLAN.caveat(wildcards.target) or None),
    shell:
        "{params.script} --log {log:q} --tables {input.tables:q} --caveat {params.caveat:q}"
        " --out {output.out:q} --target {wildcards.target:q}"


rule scorecard:
    """Join the targets' scores."""
    input:
        parts=lambda wildcards: scorecards(covered()),
        introduction=ROOT / "workflow/report/workflow.rst",
    output:
        exhibit("scorecard", "", "scorecard", ("html", "csv", "md", "rst")),
    log:
        log_of("scorecard"),
    benchmark:
        timing_of("scorecard")
    localrule: True
    conda:
        ENV
    resources:
        **needs("scorecard"),
    params:
        script=script("record/scorecard"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --parts {input.parts:q}"
        " --introduction {input.introduction:q}"
        " --destination {params.destination:q}"


rule manifest:
    """Record the settings, versions, inputs and checksums."""
    input:
        recorded,
        inputs=lambda wildcards: raw_inputs.of_targets(PLAN, covered()),
    output:
        config_out=result("config_used.yaml"),
        out=result("manifest.json"),
    log:
        log_of("manifest"),
    benchmark:
        timing_of("manifest")
    localrule: True
    conda:
        ENV
    resources:
        **needs("manifest"),
    params:
        script=script("record/manifest"),
        record=as_json(run_record),
    shell:
        "{params.script} --log {log:q} --inputs {input.inputs:q} --record {params.record:q}"
        " --config-out {output.config_out:q} --out {output.out:q}"
