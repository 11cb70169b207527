# The full likelihood, on the giant components, and what it shows.


rule compile_sampler:
    """Fill the kernels' cache before the chains fan out."""
    input:
        recipe=recipe("compile_sampler"),
    output:
        out=kernel("sampler"),
    log:
        result("logs/compile_sampler.log"),
    benchmark:
        result("benchmarks/compile_sampler.tsv")
    priority: seconds_of("compile_sampler")
    conda:
        ENVIRONMENT
    resources:
        **needs("compile_sampler"),
    params:
        results=RESULTS,
        code=fingerprint("likelihood/compile_sampler.py"),
    script:
        "../../scripts/likelihood/compile_sampler.py"


rule likelihood_chain:
    """Run one chain of the main model, or all those of a variant or the placebo."""
    input:
        kernel("sampler"),
        villages=village_files(PLAN.sample),
        recipe=recipe("likelihood_chain"),
    output:
        out=result("likelihood/chains/{model}/{chain}.parquet"),
    log:
        result("logs/likelihood_chain/{model}/{chain}.log"),
    benchmark:
        result("benchmarks/likelihood_chain/{model}/{chain}.tsv")
    priority: seconds_of("likelihood_chain")
    conda:
        ENVIRONMENT
    resources:
        **needs("likelihood_chain"),
    params:
        model=plain(lambda wildcards: PLAN.likelihood_models[wildcards.model]),
        effort=plain(lambda wildcards: CONFIG.likelihood.effort_of(wildcards.model)),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("likelihood/chain.py"),
    script:
        "../../scripts/likelihood/chain.py"


rule likelihood_posterior:
    """Join the chains into estimates, with their checks and figures."""
    input:
        villages=village_files(PLAN.sample),
        chains=[
            result(f"likelihood/chains/{model}/{chain}.parquet")
            for model in PLAN.likelihood_models
            for chain in CONFIG.likelihood.jobs_of(model)
        ],
        by_moments=result("estimates/main.csv"),
        recipe=recipe("likelihood_posterior"),
    output:
        tables("likelihood", "likelihood_estimates", "likelihood_checks"),
        figures("likelihood", "likelihood_posterior", "likelihood_chains"),
        out=result(
            "estimates/likelihood.csv" if PLAN.has_likelihood else "likelihood/estimates.csv"
        ),
        draws_out=result("draws/likelihood.parquet"),
    log:
        result("logs/likelihood_posterior.log"),
    benchmark:
        result("benchmarks/likelihood_posterior.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("likelihood_posterior"),
    params:
        models=plain(PLAN.likelihood_models),
        effective_size=CONFIG.likelihood.effective_size,
        seed=CONFIG.seed,
        origin=PLAN.data.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("likelihood/posterior.py"),
    script:
        "../../scripts/likelihood/posterior.py"


rule likelihood_fold:
    """Fit the likelihood and its leads without a fifth of the villages, and score them there."""
    input:
        kernel("sampler"),
        kernel("plain"),
        villages=village_files(PLAN.sample),
        recipe=recipe("likelihood_fold"),
    output:
        out=result("likelihood/folds/{fold}.parquet"),
    log:
        result("logs/likelihood_fold/{fold}.log"),
    benchmark:
        result("benchmarks/likelihood_fold/{fold}.tsv")
    priority: seconds_of("likelihood_fold")
    conda:
        ENVIRONMENT
    resources:
        **needs("likelihood_fold"),
    params:
        process=plain(PLAN.analyses["main"].process),
        effort=plain(CONFIG.likelihood.fold_effort),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("likelihood/fold.py"),
    script:
        "../../scripts/likelihood/fold.py"


rule likelihood_rivals:
    """Score the logits, the published model and the fits with caste, on the same folds."""
    input:
        kernel("sampler"),
        kernel("plain"),
        kernel_of("main"),
        raw(raw_inputs.census_files, ["survey", "survey_export"]),
        villages=village_files(PLAN.sample),
        census=census_if_any,
        recipe=recipe("likelihood_rivals"),
    output:
        out=result("likelihood/rivals.parquet"),
    log:
        result("logs/likelihood_rivals.log"),
    benchmark:
        result("benchmarks/likelihood_rivals.tsv")
    priority: seconds_of("likelihood_rivals")
    conda:
        ENVIRONMENT
    resources:
        **needs("likelihood_rivals"),
    params:
        analysis=plain(PLAN.analyses["main"]),
        effort=plain(CONFIG.likelihood.fold_effort),
        seed=CONFIG.seed,
        origin=PLAN.data.origin,
        results=RESULTS,
        code=fingerprint("likelihood/rivals.py"),
    script:
        "../../scripts/likelihood/rivals.py"


rule likelihood_findings:
    """Tabulate the predictions, try the published estimator on planted data, and use the panel."""
    input:
        kernel("plain"),
        kernel_of("main"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
        folds=parquet_files("likelihood/folds", range(min(5, len(PLAN.sample)))),
        rivals=rules.likelihood_rivals.output.out,
        panel=raw(raw_inputs.census_files, ["panel"]),
        estimates=[result("estimates/main.csv"), rules.likelihood_posterior.output.out],
        draws=parquet_files("draws", ["main", "likelihood"]),
        recipe=recipe("likelihood_findings"),
    output:
        tables("likelihood", "likelihood_planted", "likelihood_prediction", "likelihood_panel"),
        figures("likelihood", "likelihood_log_scores", "likelihood_by_period"),
    log:
        result("logs/likelihood_findings.log"),
    benchmark:
        result("benchmarks/likelihood_findings.tsv")
    priority: seconds_of("likelihood_findings")
    conda:
        ENVIRONMENT
    resources:
        **needs("likelihood_findings"),
    params:
        analysis=plain(PLAN.analyses["main"]),
        data_sets=CONFIG.likelihood.planted_data_sets,
        seed=CONFIG.seed,
        origin=PLAN.data.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("likelihood/findings.py"),
    script:
        "../../scripts/likelihood/findings.py"
