# Checks on the estimates. The fine grid itself is the analysis `fine`.


rule audit_logit_slopes:
    """Differentiate the simulated moments with respect to the leaders' logit."""
    input:
        villages=village_files(RUN.sample),
        logit=logit_of("fine"),
        surface=result("surfaces/fine.parquet"),
        recipe=recipe("audit_logit_slopes"),
    output:
        out=result("audit/logit_slopes.parquet"),
    log:
        result("logs/audit_logit_slopes.log"),
    benchmark:
        result("benchmarks/audit_logit_slopes.tsv")
    priority: seconds_of("audit_logit_slopes")
    conda:
        ENVIRONMENT
    resources:
        **needs("audit_logit_slopes"),
    params:
        analysis=as_param(PLAN.analyses["fine"]),
        draws=CONFIG.audit.draws,
        seed=CONFIG.seed,
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("microfinance/audit/logit_slopes.py"),
    script:
        "../../../scripts/microfinance/audit/logit_slopes.py"


rule audit_coverage:
    """Estimate a batch of data sets simulated from the fitted model."""
    input:
        kernel("plain"),
        villages=village_files(RUN.sample),
        logit=logit_of("fine"),
        surface=result("surfaces/fine.parquet"),
        slopes=result("audit/logit_slopes.parquet"),
        recipe=recipe("audit_coverage"),
    output:
        out=result("audit/coverage/{chunk}.parquet"),
    log:
        result("logs/audit_coverage/{chunk}.log"),
    benchmark:
        result("benchmarks/audit_coverage/{chunk}.tsv")
    priority: seconds_of("audit_coverage")
    conda:
        ENVIRONMENT
    resources:
        **needs("audit_coverage"),
    params:
        analysis=as_param(PLAN.analyses["fine"]),
        effort=as_param(CONFIG.audit.coverage.model_dump(exclude={"data_sets"})),
        numbers=as_param(lambda wildcards: CONFIG.audit.coverage.batches[int(wildcards.chunk)]),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/audit/coverage_batch.py"),
    script:
        "../../../scripts/microfinance/audit/coverage_batch.py"


rule audit_noise:
    """Estimate the main analysis under the seeds whose longest run has so many draws."""
    input:
        kernel_of("main"),
        villages=village_files(RUN.sample),
        logit=logit_of("main"),
        recipe=recipe("audit_noise"),
    output:
        out=result("audit/noise/{draws}.parquet"),
    log:
        result("logs/audit_noise/{draws}.log"),
    benchmark:
        result("benchmarks/audit_noise/{draws}.tsv")
    priority: seconds_of("audit_noise")
    conda:
        ENVIRONMENT
    resources:
        **needs("audit_noise"),
    params:
        analysis=as_param(PLAN.analyses["main"]),
        seeds_by_draws=as_param(CONFIG.audit.seeds_by_draws),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/audit/noise.py"),
    script:
        "../../../scripts/microfinance/audit/noise.py"


rule audit_chart:
    """Estimate every specification of the chart."""
    input:
        kernel_of("fine"),
        raw(raw_village_files, karnataka.SAMPLE_PARTS, LOGIT_ONLY),
        villages=village_files(RUN.sample),
        census=census_if_any,
        logit=logit_of("fine"),
        recipe=recipe("audit_chart"),
    output:
        tables("audit", "audit_specifications"),
        figures("audit", "audit_chart"),
    log:
        result("logs/audit_chart.log"),
    benchmark:
        result("benchmarks/audit_chart.tsv")
    priority: seconds_of("audit_chart")
    conda:
        ENVIRONMENT
    resources:
        **needs("audit_chart"),
    params:
        analyses=as_param(CONFIG.audit.chart(CONFIG.analyses["fine"].period if RUN.own else None)),
        realign=as_param(CONFIG.audit.realigned),
        others=as_param(months_of(RUN, LOGIT_ONLY)),
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        origin=RUN.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/audit/specifications.py"),
    script:
        "../../../scripts/microfinance/audit/specifications.py"


rule audit_findings:
    """Tabulate and draw errors, fit, coverage and noise."""
    input:
        divergence=result("divergence/fine.parquet"),
        surface=result("surfaces/fine.parquet"),
        bootstrap=result("bootstrap/fine.parquet"),
        slopes=result("audit/logit_slopes.parquet"),
        coverage=parquet_files("audit/coverage", range(len(CONFIG.audit.coverage.batches))),
        noise=parquet_files("audit/noise", CONFIG.audit.longest_runs),
        recipe=recipe("audit_findings"),
    output:
        tables("audit", "audit_errors", "audit_coverage", "audit_noise", "audit_j_test"),
        tables("audit", "audit_moments", "audit_sensitivity", "audit_leave_one_out"),
        figures("audit", "audit_region", "audit_intervals", "audit_seeds", "audit_fit"),
    log:
        result("logs/audit_findings.log"),
    benchmark:
        result("benchmarks/audit_findings.tsv")
    priority: seconds_of("audit_findings")
    conda:
        ENVIRONMENT
    resources:
        **needs("audit_findings"),
    params:
        data_sets=CONFIG.audit.coverage.data_sets,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/audit/findings.py"),
    script:
        "../../../scripts/microfinance/audit/findings.py"
