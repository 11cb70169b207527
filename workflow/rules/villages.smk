# From a researcher's own tables to per-village parquet.


wildcard_constraints:
    village=r"[a-z0-9_-]+",
    chunk=r"[0-9]+",
    analysis=r"[A-Za-z0-9_-]+",
    sweep=r"[A-Za-z0-9_-]+",


if RUN.own and RUN.sample:

    rule own_villages:
        """Check a researcher's three tables, and split them by village."""
        input:
            raw(raw_village_files, []),
            recipe=recipe("own_villages"),
        output:
            village_files(RUN.sample),
        log:
            result("logs/own_villages.log"),
        benchmark:
            result("benchmarks/own_villages.tsv")
        conda:
            ENVIRONMENT
        resources:
            **needs("own_villages"),
        params:
            names=as_param(RUN.sample),
            origin=RUN.origin,
            destination=PLAN.destination,
            results=RESULTS,
            code=fingerprint("villages/own_villages.py"),
        script:
            "../../scripts/villages/own_villages.py"
