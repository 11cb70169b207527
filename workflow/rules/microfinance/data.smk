# From Karnataka's raw files to per-village parquet.


rule synthetic_villages:
    """Make up villages from known parameters, in the layout of datav4.0."""
    input:
        kernel("plain"),
        recipe=recipe("synthetic_villages"),
    output:
        out=result(f"raw/{karnataka.ARCHIVE}"),
    log:
        result("logs/synthetic_villages.log"),
    benchmark:
        result("benchmarks/synthetic_villages.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("synthetic_villages"),
    params:
        truth=as_param(CONFIG.synthetic),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/data/synthetic_villages.py"),
    script:
        "../../../scripts/microfinance/data/synthetic_villages.py"


rule census:
    """Read the household census once, so that no village's job needs pandas."""
    input:
        raw(raw_village_files, ["census"]),
        recipe=recipe("census"),
    output:
        out=result("census/households.parquet"),
    log:
        result("logs/census.log"),
    benchmark:
        result("benchmarks/census.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("census"),
    params:
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("microfinance/data/census.py"),
    script:
        "../../../scripts/microfinance/data/census.py"


if not (RUN.own and RUN.sample):

    rule village:
        """Check one village's raw files, and store its households and links."""
        input:
            raw(raw_village_files, karnataka.VILLAGE_PARTS),
            census=census_if_any,
            recipe=recipe("village"),
        output:
            parquet_files("villages/{village}", VILLAGE_TABLES),
        log:
            result("logs/village/{village}.log"),
        benchmark:
            result("benchmarks/village/{village}.tsv")
        conda:
            ENVIRONMENT
        resources:
            **needs("village"),
        params:
            months=lambda wildcards: months_of(RUN, [wildcards.village])[wildcards.village],
            origin=RUN.origin,
            destination=PLAN.destination,
            results=RESULTS,
            code=fingerprint("microfinance/data/village.py"),
        script:
            "../../../scripts/microfinance/data/village.py"
