# The exact-moment estimators of Stephan (2023).


rule exact_monte_carlo:
    """Run the Monte Carlo study of both estimators."""
    input:
        result("kernels/plain.txt"),
        villages=village_files(PLAN.exact_villages),
    output:
        tables("exact", "exact_monte_carlo"),
        figures("exact", *(f"exact_case{n + 1}" for n in range(len(CONFIG.exact.cases)))),
    log:
        log_of("exact_monte_carlo"),
    benchmark:
        timing_of("exact_monte_carlo")
    conda:
        ENV
    resources:
        **needs("exact_monte_carlo"),
    params:
        script=script("exact/monte_carlo"),
        cases=as_json(CONFIG.exact.cases),
        samples=CONFIG.exact.samples,
        max_distance=CONFIG.exact.max_distance,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --cases {params.cases:q}"
        " --samples {params.samples:q} --max-distance {params.max_distance:q}"
        " --seed {params.seed:q} --destination {params.destination:q}"


rule exact_application:
    """Apply both estimators, if the data has periods of adoption."""
    input:
        result("kernels/plain.txt"),
        villages=village_files(PLAN.sample),
    output:
        tables("exact", "exact_application"),
        figures("exact", "exact_surfaces"),
    log:
        log_of("exact_application"),
    benchmark:
        timing_of("exact_application")
    conda:
        ENV
    resources:
        **needs("exact_application"),
    params:
        script=script("exact/application"),
        case=as_json(CONFIG.exact.cases[-1]),
        max_distance=CONFIG.exact.max_distance,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --case {params.case:q}"
        " --max-distance {params.max_distance:q} --seed {params.seed:q}"
        " --destination {params.destination:q}"
