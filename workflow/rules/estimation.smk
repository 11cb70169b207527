# From villages to estimates. Every analysis in the config goes through these rules.


rule compile_kernel:
    """Fill numba's cache before the jobs fan out."""
    output:
        out=result("kernels/{kernel}.txt"),
    log:
        log_of("compile_kernel/{kernel}"),
    benchmark:
        timing_of("compile_kernel/{kernel}")
    wildcard_constraints:
        kernel="plain|plane|endorsement|reach",
    conda:
        ENV
    resources:
        **needs("compile_kernel"),
    params:
        script=script("estimation/compile_kernel"),
    shell:
        "{params.script} --log {log:q} --out {output.out:q} --kernel {wildcards.kernel}"


rule logit:
    """Fit the logit of take-up on the leaders of the whole sample."""
    input:
        raw(karnataka.SAMPLE_PARTS, PLAN.logit_only),
        villages=village_files(PLAN.sample),
        census=census_if_any,
    output:
        out=result("logit/{outcome}.parquet"),
    log:
        log_of("logit/{outcome}"),
    benchmark:
        timing_of("logit/{outcome}")
    conda:
        ENV
    resources:
        **needs("logit"),
    params:
        script=script("estimation/logit"),
        origin=as_json(ORIGIN),
        others=as_json(PLAN.months_of(PLAN.logit_only)),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --census {input.census:q}"
        " --origin {params.origin:q} --others {params.others:q} --out {output.out:q}"
        " --outcome {wildcards.outcome:q}"


rule simulate:
    """Simulate one village on one chunk of a sweep's grid."""
    input:
        lambda wildcards: kernel_of(wildcards.sweep),
        village=[
            result(f"villages/{{village}}/{table}.parquet") for table in ("households", "edges")
        ],
        logit=lambda wildcards: logit_of(wildcards.sweep),
    output:
        out=result("simulations/{sweep}/{village}/{chunk}.parquet"),
    log:
        log_of("simulate/{sweep}/{village}/{chunk}"),
    benchmark:
        timing_of("simulate/{sweep}/{village}/{chunk}")
    conda:
        ENV
    resources:
        **needs("simulate"),
    params:
        script=script("estimation/simulate"),
        sweep=as_json(lambda wildcards: PLAN.sweeps[wildcards.sweep]),
        chunks=lambda wildcards: PLAN.chunks(wildcards.sweep),
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --village {input.village:q} --logit {input.logit:q}"
        " --sweep {params.sweep:q} --chunks {params.chunks:q} --seed {params.seed:q}"
        " --out {output.out:q} --chunk {wildcards.chunk}"


rule divergence:
    """Merge an analysis's simulations, and subtract the empirical moments."""
    input:
        villages=village_files(PLAN.sample),
        simulations=simulations_of,
    output:
        out=result("divergence/{analysis}.parquet"),
    log:
        log_of("divergence/{analysis}"),
    benchmark:
        timing_of("divergence/{analysis}")
    conda:
        ENV
    resources:
        **needs("divergence"),
    params:
        script=script("estimation/divergence"),
        analysis=as_json(lambda wildcards: PLAN.analyses[wildcards.analysis]),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q}"
        " --simulations {input.simulations:q} --analysis {params.analysis:q} --out {output.out:q}"


rule surface:
    """Evaluate the criterion on the grid, at each step."""
    input:
        divergence=result("divergence/{analysis}.parquet"),
    output:
        out=result("surfaces/{analysis}.parquet"),
    log:
        log_of("surface/{analysis}"),
    benchmark:
        timing_of("surface/{analysis}")
    conda:
        ENV
    resources:
        **needs("surface"),
    params:
        script=script("estimation/surface"),
        weighting=lambda wildcards: PLAN.analyses[wildcards.analysis].weighting,
    shell:
        "{params.script} --log {log:q} --divergence {input.divergence:q}"
        " --weighting {params.weighting:q} --out {output.out:q}"


rule point_estimate:
    """Find the first-step and two-step estimates, and their runners-up."""
    input:
        surface=result("surfaces/{analysis}.parquet"),
    output:
        out=result("points/{analysis}.csv"),
    log:
        log_of("point_estimate/{analysis}"),
    benchmark:
        timing_of("point_estimate/{analysis}")
    conda:
        ENV
    resources:
        **needs("point_estimate"),
    params:
        script=script("estimation/point_estimate"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --surface {input.surface:q}"
        " --destination {params.destination:q} --out {output.out:q}"


rule bootstrap:
    """Reweigh the villages for standard errors and intervals."""
    input:
        result("points/{analysis}.csv"),
        divergence=result("divergence/{analysis}.parquet"),
        surface=result("surfaces/{analysis}.parquet"),
    output:
        draws_out=result("bootstrap/{analysis}.parquet"),
        out=result("estimates/{analysis}.csv"),
    log:
        log_of("bootstrap/{analysis}"),
    benchmark:
        timing_of("bootstrap/{analysis}")
    conda:
        ENV
    resources:
        **needs("bootstrap"),
    params:
        script=script("estimation/bootstrap"),
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --divergence {input.divergence:q}"
        " --surface {input.surface:q} --draws {params.draws:q} --seed {params.seed:q}"
        " --destination {params.destination:q} --draws-out {output.draws_out:q}"
        " --out {output.out:q}"
