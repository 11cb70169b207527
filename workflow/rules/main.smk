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


rule main_tables:
    """Tabulate the leaders' logit and the estimates."""
    input:
        logit=logit_of("main"),
        surface=result("surfaces/main.parquet"),
        draws=result("bootstrap/main.parquet"),
    output:
        tables("main", "logit", "main_estimates"),
    shell:
        script("main/tables")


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
