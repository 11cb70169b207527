# From raw files to per-village parquet.


wildcard_constraints:
    village=r"[a-z0-9_-]+",
    chunk=r"[0-9]+",
    analysis=r"[A-Za-z0-9_-]+",
    sweep=r"[A-Za-z0-9_-]+",


rule synthetic_villages:
    """Make up villages from known parameters, in the layout of datav4.0."""
    input:
        kernel("plain"),
    output:
        out=result(f"raw/{karnataka.ARCHIVE}"),
    params:
        truth=CONFIG.synthetic,
        seed=CONFIG.seed,
    shell:
        script("data/synthetic_villages")


rule census:
    """Read the household census once, so that no village's job needs pandas."""
    input:
        raw(raw_inputs.village_files, ["census"]),
    output:
        out=result("census/households.parquet"),
    shell:
        script("data/census")


if PLAN.own and PLAN.sample:

    rule own_villages:
        """Check a researcher's three tables, and split them by village."""
        input:
            raw(raw_inputs.village_files, []),
        output:
            village_files(PLAN.sample),
        params:
            names=PLAN.sample,
        shell:
            script("data/own_villages")

else:

    rule village:
        """Check one village's raw files, and store its households and links."""
        input:
            raw(raw_inputs.village_files, karnataka.VILLAGE_PARTS),
            census=census_if_any,
        output:
            parquet_files("villages/{village}", VILLAGE_TABLES),
        params:
            months=lambda wildcards: PLAN.months.get(wildcards.village),
        shell:
            script("data/village")
