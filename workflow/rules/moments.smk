# From villages to estimates. Every analysis in the config goes through these rules.


rule compile_kernel:
    """Fill the kernels' cache before the jobs fan out."""
    input:
        recipe=recipe("compile_kernel"),
    output:
        out=kernel("{kernel}"),
    log:
        result("logs/compile_kernel/{kernel}.log"),
    benchmark:
        result("benchmarks/compile_kernel/{kernel}.tsv")
    wildcard_constraints:
        kernel="(?!sampler)[a-z_]+",
    priority: seconds_of("compile_kernel")
    conda:
        ENVIRONMENT
    resources:
        **needs("compile_kernel"),
    params:
        results=RESULTS,
        code=fingerprint("moments/compile_kernel.py"),
    script:
        "../../scripts/moments/compile_kernel.py"


rule logit:
    """Fit the logit of take-up on the leaders of the whole sample."""
    input:
        raw(raw_village_files, karnataka.SAMPLE_PARTS, LOGIT_ONLY),
        villages=village_files(RUN.sample),
        census=census_if_any,
        recipe=recipe("logit"),
    output:
        out=result("logit/{outcome}.parquet"),
    log:
        result("logs/logit/{outcome}.log"),
    benchmark:
        result("benchmarks/logit/{outcome}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("logit"),
    params:
        others=as_param(months_of(RUN, LOGIT_ONLY)),
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("moments/logit.py"),
    script:
        "../../scripts/moments/logit.py"


rule simulate:
    """Simulate one village on one chunk of a sweep's grid."""
    input:
        lambda wildcards: kernel_of(wildcards.sweep),
        village=parquet_files("villages/{village}", VILLAGE_TABLES),
        logit=lambda wildcards: logit_of(wildcards.sweep),
        recipe=recipe("simulate"),
    output:
        out=result("simulations/{sweep}/{village}/{chunk}.parquet"),
    log:
        result("logs/simulate/{sweep}/{village}/{chunk}.log"),
    benchmark:
        result("benchmarks/simulate/{sweep}/{village}/{chunk}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("simulate"),
    params:
        sweep=as_param(lambda wildcards: PLAN.sweeps[wildcards.sweep]),
        chunks=lambda wildcards: PLAN.chunks(wildcards.sweep),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("moments/simulate.py"),
    script:
        "../../scripts/moments/simulate.py"


rule divergence:
    """Merge an analysis's simulations, and subtract the empirical moments."""
    input:
        villages=village_files(RUN.sample),
        simulations=simulations_of,
        recipe=recipe("divergence"),
    output:
        out=result("divergence/{analysis}.parquet"),
    log:
        result("logs/divergence/{analysis}.log"),
    benchmark:
        result("benchmarks/divergence/{analysis}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("divergence"),
    params:
        analysis=as_param(lambda wildcards: PLAN.analyses[wildcards.analysis]),
        results=RESULTS,
        code=fingerprint("moments/divergence.py"),
    script:
        "../../scripts/moments/divergence.py"


rule surface:
    """Evaluate the criterion on the grid at each step, and list its best points."""
    input:
        divergence=result("divergence/{analysis}.parquet"),
        recipe=recipe("surface"),
    output:
        out=result("surfaces/{analysis}.parquet"),
        points_out=result("points/{analysis}.csv"),
    log:
        result("logs/surface/{analysis}.log"),
    benchmark:
        result("benchmarks/surface/{analysis}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("surface"),
    params:
        weighting=lambda wildcards: PLAN.analyses[wildcards.analysis].weighting,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("moments/surface.py"),
    script:
        "../../scripts/moments/surface.py"


rule bootstrap:
    """Reweigh the villages, and minimise again."""
    input:
        divergence=result("divergence/{analysis}.parquet"),
        surface=result("surfaces/{analysis}.parquet"),
        recipe=recipe("bootstrap"),
    output:
        out=result("bootstrap/{analysis}.parquet"),
    log:
        result("logs/bootstrap/{analysis}.log"),
    benchmark:
        result("benchmarks/bootstrap/{analysis}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("bootstrap"),
    params:
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("moments/bootstrap.py"),
    script:
        "../../scripts/moments/bootstrap.py"


rule estimates:
    """Write the estimates, with the bootstrap's errors and intervals."""
    input:
        surface=result("surfaces/{analysis}.parquet"),
        draws=result("bootstrap/{analysis}.parquet"),
        recipe=recipe("estimates"),
    output:
        out=result("estimates/{analysis}.csv"),
    log:
        result("logs/estimates/{analysis}.log"),
    benchmark:
        result("benchmarks/estimates/{analysis}.tsv")
    wildcard_constraints:
        analysis="|".join(name for name in PLAN.analyses if name != "main"),
    conda:
        ENVIRONMENT
    resources:
        **needs("estimates"),
    params:
        # The paper chose its own grids, so their edges are cautions for the article.
        warn_of_edge=lambda wildcards: wildcards.analysis not in PLAN.analyses_of("paper"),
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("moments/estimates.py"),
    script:
        "../../scripts/moments/estimates.py"
