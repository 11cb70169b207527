# Checks on the estimates. The fine grid itself is the analysis `fine`.


rule audit_logit_slopes:
    """Differentiate the simulated moments with respect to the leaders' logit."""
    input:
        villages=village_files(PLAN.sample),
        logit=logit_of("fine"),
        surface=result("surfaces/fine.parquet"),
    output:
        out=result("audit/logit_slopes.parquet"),
    params:
        analysis=PLAN.analyses["fine"],
        draws=CONFIG.audit.draws,
        seed=CONFIG.seed,
    shell:
        script("audit/logit_slopes")


rule audit_coverage:
    """Estimate a batch of data sets simulated from the fitted model."""
    input:
        kernel("plain"),
        villages=village_files(PLAN.sample),
        logit=logit_of("fine"),
        surface=result("surfaces/fine.parquet"),
        slopes=result("audit/logit_slopes.parquet"),
    output:
        out=result("audit/coverage/{chunk}.parquet"),
    params:
        analysis=PLAN.analyses["fine"],
        effort=CONFIG.audit.coverage.model_dump(exclude={"data_sets"}),
        numbers=lambda wildcards: PLAN.coverage_batches()[int(wildcards.chunk)],
        seed=CONFIG.seed,
    shell:
        script("audit/coverage")


rule audit_noise:
    """Estimate the main analysis under many seeds."""
    input:
        kernel_of("main"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
    output:
        out=result("audit/noise/{draws}.parquet"),
    params:
        analysis=PLAN.analyses["main"],
        seeds=lambda wildcards: CONFIG.audit.seeds_by_draws[int(wildcards.draws)],
        seed=CONFIG.seed,
    shell:
        script("audit/noise")


rule audit_chart:
    """Estimate every specification of the chart."""
    input:
        kernel_of("fine"),
        raw(raw_inputs.village_files, karnataka.SAMPLE_PARTS, PLAN.logit_only),
        villages=village_files(PLAN.sample),
        census=census_if_any,
        logit=logit_of("fine"),
    output:
        tables("audit", "audit_specifications"),
        figures("audit", "audit_chart"),
    params:
        analyses=PLAN.chart(),
        realign=CONFIG.audit.realigned,
        others=PLAN.months_of(PLAN.logit_only),
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
    shell:
        script("audit/specifications")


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
    params:
        data_sets=CONFIG.audit.coverage.data_sets,
        seed=CONFIG.seed,
    shell:
        script("audit/findings")
