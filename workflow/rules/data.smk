# From raw files to per-village parquet.


wildcard_constraints:
    village=r"[a-z0-9_-]+",
    chunk=r"[0-9]+",
    analysis=r"[A-Za-z0-9_-]+",
    sweep=r"[A-Za-z0-9_-]+",


rule synthetic_villages:
    """Make up villages from known parameters, in the layout of datav4.0."""
    input:
        result("kernels/plain.txt"),
    output:
        out=result(f"raw/{karnataka.ARCHIVE}"),
    log:
        log_of("synthetic_villages"),
    benchmark:
        timing_of("synthetic_villages")
    conda:
        ENV
    resources:
        **needs("synthetic_villages"),
    params:
        script=script("data/synthetic_villages"),
        truth=as_json(SETTINGS["synthetic"]),
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --truth {params.truth:q} --seed {params.seed:q}"
        " --out {output.out:q}"


rule census:
    """Read the household census once, so that no village's job needs pandas."""
    input:
        raw(["census"]),
    output:
        out=result("census/households.parquet"),
    log:
        log_of("census"),
    benchmark:
        timing_of("census")
    conda:
        ENV
    resources:
        **needs("census"),
    params:
        script=script("data/census"),
        origin=as_json(ORIGIN),
    shell:
        "{params.script} --log {log:q} --origin {params.origin:q} --out {output.out:q}"


if PLAN.own:

    rule own_villages:
        """Check a researcher's three tables, and split them by village."""
        input:
            raw([]),
        output:
            village_files(PLAN.sample),
        log:
            log_of("own_villages"),
        benchmark:
            timing_of("own_villages")
        conda:
            ENV
        resources:
            **needs("own_villages"),
        params:
            script=script("data/village"),
            origin=as_json(ORIGIN),
            months=as_json(PLAN.months_of(PLAN.sample)),
            destination=as_json(DESTINATION),
        shell:
            "{params.script} --log {log:q} --origin {params.origin:q} --months {params.months:q}"
            " --destination {params.destination:q}"

else:

    rule village:
        """Check one village's raw files, and store its households and links."""
        input:
            raw_village,
            census=census_if_any,
        output:
            result("villages/{village}/households.parquet"),
            result("villages/{village}/edges.parquet"),
        log:
            log_of("village/{village}"),
        benchmark:
            timing_of("village/{village}")
        conda:
            ENV
        resources:
            **needs("village"),
        params:
            script=script("data/village"),
            origin=as_json(ORIGIN),
            months=as_json(lambda wildcards: PLAN.months_of([wildcards.village])),
            destination=as_json(DESTINATION),
        shell:
            "{params.script} --log {log:q} --census {input.census:q} --origin {params.origin:q}"
            " --months {params.months:q} --destination {params.destination:q}"
