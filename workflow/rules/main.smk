# The exhibits of the R replication.


rule network_exhibits:
    """Draw the first village, and tabulate distances to leaders."""
    input:
        villages=village_files(PLAN.sample),
    output:
        figures("main", "village_network"),
        tables("main", "network_statistics"),
    shell:
        script("main/network_exhibits")


rule main_estimates:
    """Carry the logit's error into the intervals, check the fit, and tabulate it."""
    input:
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
        divergence=result("divergence/main.parquet"),
        surface=result("surfaces/main.parquet"),
        draws=result("bootstrap/main.parquet"),
    output:
        tables("main", "logit", "main_estimates", "checks"),
        out=result("estimates/main.csv"),
        draws_out=result("draws/main.parquet"),
    params:
        analysis=PLAN.analyses["main"],
        seed=CONFIG.seed,
    shell:
        script("main/estimates")


rule main_figures:
    """Draw the criterion and the bootstrap."""
    input:
        surface=result("surfaces/main.parquet"),
        draws=result("bootstrap/main.parquet"),
    output:
        figures("main", "criterion_surface"),
        figures("main", *(f"bootstrap_{name}" for name in PLAN.analyses["main"].grid.parameters)),
    shell:
        script("main/figures")
