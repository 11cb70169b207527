# The comparison with published numbers, and the record of the run.


rule score:
    """Compare a target's tables with the published numbers."""
    input:
        published=lambda wildcards: by_content(list(TARGETS[scored_target(wildcards)].published)),
        tables=scored_tables,
        recipe=recipe("score"),
    output:
        out=result("scorecards/{targets}.csv"),
    log:
        result("logs/score/{targets}.log"),
    benchmark:
        result("benchmarks/score/{targets}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("score"),
    params:
        caveat=lambda wildcards: PLAN.caveat(scored_target(wildcards)) or None,
        results=RESULTS,
        code=fingerprint("record/score.py"),
    script:
        "../../scripts/record/score.py"


rule scorecard:
    """Join the targets' scores, and count their causes."""
    input:
        published=by_content(list(PUBLISHED)),
        parts=scorecards_to_join,
        introduction=by_content(ROOT / "workflow/report/workflow.rst"),
        recipe=recipe("scorecard"),
    output:
        exhibit("scorecard", "", "scorecard", ("html", "csv", "md", "rst")),
        tables("scorecard", "scorecard_causes"),
    log:
        result("logs/scorecard.log"),
    benchmark:
        result("benchmarks/scorecard.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs("scorecard"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("record/scorecard.py"),
    script:
        "../../scripts/record/scorecard.py"


rule claims:
    """Judge the papers' claims, each by its stated rule."""
    input:
        lambda wildcards: csv_tables(covered()),
        scorecard=result("scorecard.csv"),
        recipe=recipe("claims"),
    output:
        tables("scorecard", "claims"),
    log:
        result("logs/claims.log"),
    benchmark:
        result("benchmarks/claims.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs("claims"),
    params:
        caveats=as_param(lambda wildcards: {name: PLAN.caveat(name) for name in covered()}),
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("record/claims.py"),
    script:
        "../../scripts/record/claims.py"


rule article:
    """Tell what the run found, in one page."""
    input:
        recorded,
        by_content(ROOT / "workflow" / "report"),
        recipe=recipe("article"),
    output:
        out=result("article.html"),
    log:
        result("logs/article.log"),
    benchmark:
        result("benchmarks/article.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs("article"),
    params:
        caveats=as_param(lambda wildcards: {name: PLAN.caveat(name) for name in covered()}),
        config=as_param(CONFIG),
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("record/article.py"),
    script:
        "../../scripts/record/article.py"


rule manifest:
    """Record the settings, versions, inputs and checksums."""
    input:
        recorded,
        result("article.html"),
        raw(lambda run: PLAN.raw_files(covered())),
        recipe=recipe("manifest"),
    output:
        result("manifest.json"),
        config_out=result("config_used.yaml"),
    log:
        result("logs/manifest.log"),
    benchmark:
        result("benchmarks/manifest.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs("manifest"),
    params:
        config=as_param(CONFIG),
        targets=lambda wildcards: covered(),
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("record/manifest.py"),
    script:
        "../../scripts/record/manifest.py"
