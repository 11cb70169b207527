# The exhibits of the R replication.


rule network_exhibits:
    """Draw the first village, and tabulate distances to leaders."""
    input:
        villages=village_files(RUN.sample),
        recipe=recipe("network_exhibits"),
    output:
        figures("main", "village_network"),
        tables("main", "network_statistics"),
    log:
        result("logs/network_exhibits.log"),
    benchmark:
        result("benchmarks/network_exhibits.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_exhibits"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/main/network_exhibits.py"),
    script:
        "../../../scripts/microfinance/main/network_exhibits.py"


rule main_estimates:
    """Carry the logit's error into the intervals, check the fit, and tabulate it."""
    input:
        villages=village_files(RUN.sample),
        logit=logit_of("main"),
        divergence=result("divergence/main.parquet"),
        surface=result("surfaces/main.parquet"),
        draws=result("bootstrap/main.parquet"),
        recipe=recipe("main_estimates"),
    output:
        tables("main", "logit", "main_estimates", "checks"),
        out=result("estimates/main.csv"),
        draws_out=result("draws/main.parquet"),
        refined=[main_search("surfaces"), main_search("bootstrap")] if REFINES_GRID else [],
    log:
        result("logs/main_estimates.log"),
    benchmark:
        result("benchmarks/main_estimates.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("main_estimates"),
    params:
        analysis=as_param(PLAN.analyses["main"]),
        refine_grid=REFINES_GRID,
        seed=CONFIG.seed,
        origin=RUN.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/main/estimates.py"),
    script:
        "../../../scripts/microfinance/main/estimates.py"


rule main_figures:
    """Draw the criterion and the bootstrap."""
    input:
        surface=main_search("surfaces"),
        draws=main_search("bootstrap"),
        recipe=recipe("main_figures"),
    output:
        figures("main", "criterion_surface"),
        figures("main", *(f"bootstrap_{name}" for name in PLAN.analyses["main"].grid.parameters)),
    log:
        result("logs/main_figures.log"),
    benchmark:
        result("benchmarks/main_figures.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("main_figures"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/main/figures.py"),
    script:
        "../../../scripts/microfinance/main/figures.py"
