# The exact-moment estimators of Stephan (2023).

from mfdiffusion.studies.exact_moments.study import exact_villages


rule exact_monte_carlo:
    """Run the Monte Carlo study of the estimators."""
    input:
        kernel("plain"),
        villages=village_files(exact_villages(RUN)),
        recipe=recipe("exact_monte_carlo"),
    output:
        tables("exact", "exact_monte_carlo", "exact_convexity"),
        figures("exact", *(f"exact_case{n + 1}" for n in range(len(CONFIG.exact.cases)))),
    log:
        result("logs/exact_monte_carlo.log"),
    benchmark:
        result("benchmarks/exact_monte_carlo.tsv")
    priority: seconds_of("exact_monte_carlo")
    conda:
        ENVIRONMENT
    resources:
        **needs("exact_monte_carlo"),
    params:
        cases=as_param(CONFIG.exact.cases),
        samples=CONFIG.exact.samples,
        max_distance=CONFIG.exact.max_distance,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("exact_moments/monte_carlo.py"),
    script:
        "../../../scripts/exact_moments/monte_carlo.py"


rule exact_application:
    """Apply the estimators, if the data has periods of adoption."""
    input:
        kernel("plain"),
        villages=village_files(RUN.sample),
        recipe=recipe("exact_application"),
    output:
        tables("exact", "exact_application"),
        figures("exact", "exact_surfaces"),
    log:
        result("logs/exact_application.log"),
    benchmark:
        result("benchmarks/exact_application.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("exact_application"),
    params:
        case=as_param(CONFIG.exact.cases[-1]),
        max_distance=CONFIG.exact.max_distance,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("exact_moments/application.py"),
    script:
        "../../../scripts/exact_moments/application.py"
