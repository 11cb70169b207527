# From villages to estimates. Every analysis in the config goes through these rules.


rule compile_kernel:
    """Fill the kernels' cache before the jobs fan out."""
    output:
        out=kernel("{kernel}"),
    wildcard_constraints:
        kernel="(?!sampler)[a-z_]+",
    shell:
        script("estimation/compile_kernel")


rule logit:
    """Fit the logit of take-up on the leaders of the whole sample."""
    input:
        raw(raw_inputs.village_files, karnataka.SAMPLE_PARTS, PLAN.logit_only),
        villages=village_files(PLAN.sample),
        census=census_if_any,
    output:
        out=result("logit/{outcome}.parquet"),
    params:
        others=PLAN.months_of(PLAN.logit_only),
    shell:
        script("estimation/logit")


rule simulate:
    """Simulate one village on one chunk of a sweep's grid."""
    input:
        lambda wildcards: kernel_of(wildcards.sweep),
        village=parquet_files("villages/{village}", VILLAGE_TABLES),
        logit=lambda wildcards: logit_of(wildcards.sweep),
    output:
        out=result("simulations/{sweep}/{village}/{chunk}.parquet"),
    params:
        sweep=lambda wildcards: PLAN.sweeps[wildcards.sweep],
        chunks=lambda wildcards: PLAN.chunks(wildcards.sweep),
        seed=CONFIG.seed,
    shell:
        script("estimation/simulate")


rule divergence:
    """Merge an analysis's simulations, and subtract the empirical moments."""
    input:
        villages=village_files(PLAN.sample),
        simulations=simulations_of,
    output:
        out=result("divergence/{analysis}.parquet"),
    params:
        analysis=lambda wildcards: PLAN.analyses[wildcards.analysis],
    shell:
        script("estimation/divergence")


rule surface:
    """Evaluate the criterion on the grid at each step, and list its best points."""
    input:
        divergence=result("divergence/{analysis}.parquet"),
    output:
        out=result("surfaces/{analysis}.parquet"),
        points_out=result("points/{analysis}.csv"),
    params:
        weighting=lambda wildcards: PLAN.analyses[wildcards.analysis].weighting,
    shell:
        script("estimation/surface")


rule bootstrap:
    """Reweigh the villages, and minimise again."""
    input:
        divergence=result("divergence/{analysis}.parquet"),
        surface=result("surfaces/{analysis}.parquet"),
    output:
        out=result("bootstrap/{analysis}.parquet"),
    params:
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
    shell:
        script("estimation/bootstrap")


rule estimates:
    """Write the estimates, with the bootstrap's errors and intervals."""
    input:
        surface=result("surfaces/{analysis}.parquet"),
        draws=result("bootstrap/{analysis}.parquet"),
    output:
        out=result("estimates/{analysis}.csv"),
    wildcard_constraints:
        analysis="|".join(name for name in PLAN.analyses if name != "main"),
    shell:
        script("estimation/estimates")
