# The exact-moment estimators of Stephan (2023).


rule exact_monte_carlo:
    """Run the Monte Carlo study of the estimators."""
    input:
        kernel("plain"),
        villages=village_files(PLAN.exact_villages),
    output:
        tables("exact", "exact_monte_carlo", "exact_convexity"),
        figures("exact", *(f"exact_case{n + 1}" for n in range(len(CONFIG.exact.cases)))),
    params:
        cases=CONFIG.exact.cases,
        samples=CONFIG.exact.samples,
        max_distance=CONFIG.exact.max_distance,
        seed=CONFIG.seed,
    shell:
        script("exact/monte_carlo")


rule exact_application:
    """Apply the estimators, if the data has periods of adoption."""
    input:
        kernel("plain"),
        villages=village_files(PLAN.sample),
    output:
        tables("exact", "exact_application"),
        figures("exact", "exact_surfaces"),
    params:
        case=CONFIG.exact.cases[-1],
        max_distance=CONFIG.exact.max_distance,
        seed=CONFIG.seed,
    shell:
        script("exact/application")
