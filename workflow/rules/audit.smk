# Checks on the estimates. The fine grid itself is the analysis `fine`.


rule audit_logit_slopes:
    """Differentiate the simulated moments with respect to the leaders' logit."""
    input:
        villages=village_files(PLAN.sample),
        logit=logit_of("fine"),
        surface=result("surfaces/fine.parquet"),
    output:
        out=result("audit/logit_slopes.parquet"),
    log:
        log_of("audit_logit_slopes"),
    benchmark:
        timing_of("audit_logit_slopes")
    conda:
        ENV
    resources:
        **needs("audit_logit_slopes"),
    params:
        script=script("audit/logit_slopes"),
        analysis=as_json(PLAN.analyses["fine"]),
        draws=CONFIG.audit.draws,
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --surface {input.surface:q} --analysis {params.analysis:q} --draws {params.draws:q}"
        " --seed {params.seed:q} --out {output.out:q}"


rule audit_coverage:
    """Estimate a batch of data sets simulated from the fitted model."""
    input:
        result("kernels/plain.txt"),
        villages=village_files(PLAN.sample),
        logit=logit_of("fine"),
        surface=result("surfaces/fine.parquet"),
        slopes=result("audit/logit_slopes.parquet"),
    output:
        out=result("audit/coverage/{chunk}.parquet"),
    log:
        log_of("audit_coverage/{chunk}"),
    benchmark:
        timing_of("audit_coverage/{chunk}")
    conda:
        ENV
    resources:
        **needs("audit_coverage"),
    params:
        script=script("audit/coverage"),
        analysis=as_json(PLAN.analyses["fine"]),
        effort=as_json(CONFIG.audit.coverage.model_dump(exclude={"data_sets"})),
        numbers=as_json(lambda wildcards: PLAN.coverage_batches()[int(wildcards.chunk)]),
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --surface {input.surface:q} --slopes {input.slopes:q} --analysis {params.analysis:q}"
        " --effort {params.effort:q} --numbers {params.numbers:q} --seed {params.seed:q}"
        " --out {output.out:q}"


rule audit_noise:
    """Estimate the main analysis under many seeds."""
    input:
        kernel_of("main"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
    output:
        out=result("audit/noise/{draws}.parquet"),
    log:
        log_of("audit_noise/{draws}"),
    benchmark:
        timing_of("audit_noise/{draws}")
    conda:
        ENV
    resources:
        **needs("audit_noise"),
    params:
        script=script("audit/noise"),
        analysis=as_json(PLAN.analyses["main"]),
        seeds=lambda wildcards: CONFIG.audit.seeds_by_draws[int(wildcards.draws)],
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --analysis {params.analysis:q} --seeds {params.seeds:q} --seed {params.seed:q}"
        " --out {output.out:q} --draws {wildcards.draws:q}"


rule audit_chart:
    """Estimate every specification of the chart."""
    input:
        kernel_of("fine"),
        villages=village_files(PLAN.sample),
        logit=logit_of("fine"),
    output:
        tables("audit", "audit_specifications"),
        figures("audit", "audit_chart"),
    log:
        log_of("audit_chart"),
    benchmark:
        timing_of("audit_chart")
    conda:
        ENV
    resources:
        **needs("audit_chart"),
    params:
        script=script("audit/specifications"),
        analyses=as_json(PLAN.chart()),
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --analyses {params.analyses:q} --draws {params.draws:q} --seed {params.seed:q}"
        " --destination {params.destination:q}"


rule audit_findings:
    """Tabulate and draw errors, fit, coverage and noise."""
    input:
        divergence=result("divergence/fine.parquet"),
        surface=result("surfaces/fine.parquet"),
        bootstrap=result("bootstrap/fine.parquet"),
        slopes=result("audit/logit_slopes.parquet"),
        coverage=parquet_files("audit/coverage", range(len(PLAN.coverage_batches()))),
        noise=parquet_files("audit/noise", [d for d, n in CONFIG.audit.seeds_by_draws.items() if n]),
    output:
        tables("audit", "audit_errors", "audit_coverage", "audit_noise", "audit_j_test"),
        tables("audit", "audit_moments", "audit_sensitivity", "audit_leave_one_out"),
        figures("audit", "audit_region", "audit_intervals", "audit_seeds", "audit_fit"),
    log:
        log_of("audit_findings"),
    benchmark:
        timing_of("audit_findings")
    conda:
        ENV
    resources:
        **needs("audit_findings"),
    params:
        script=script("audit/findings"),
        data_sets=CONFIG.audit.coverage.data_sets,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --divergence {input.divergence:q}"
        " --surface {input.surface:q} --bootstrap {input.bootstrap:q} --slopes {input.slopes:q}"
        " --coverage {input.coverage:q} --noise {input.noise:q} --data-sets {params.data_sets:q}"
        " --seed {params.seed:q} --destination {params.destination:q}"
