# The full likelihood, on the giant components, and what it shows.


rule compile_sampler:
    """Fill the kernels' cache before the chains fan out."""
    output:
        out=kernel("sampler"),
    shell:
        script("likelihood/compile_sampler")


rule likelihood_chain:
    """Run one chain of the main model, or all those of a variant or the placebo."""
    input:
        kernel("sampler"),
        villages=village_files(PLAN.sample),
    output:
        out=result("likelihood/chains/{model}/{chain}.parquet"),
    params:
        model=lambda wildcards: PLAN.likelihood_models[wildcards.model],
        effort=lambda wildcards: CONFIG.likelihood.effort_of(wildcards.model),
        seed=CONFIG.seed,
    shell:
        script("likelihood/chain")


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
    output:
        tables("likelihood", "likelihood_estimates", "likelihood_checks"),
        figures("likelihood", "likelihood_posterior", "likelihood_chains"),
        out=result(
            "estimates/likelihood.csv" if PLAN.has_likelihood else "likelihood/estimates.csv"
        ),
        draws_out=result("draws/likelihood.parquet"),
    params:
        models=PLAN.likelihood_models,
        effective_size=CONFIG.likelihood.effective_size,
        seed=CONFIG.seed,
    shell:
        script("likelihood/posterior")


rule likelihood_fold:
    """Fit the likelihood and its leads without a fifth of the villages, and score them there."""
    input:
        kernel("sampler"),
        kernel("plain"),
        villages=village_files(PLAN.sample),
    output:
        out=result("likelihood/folds/{fold}.parquet"),
    params:
        process=PLAN.analyses["main"].process,
        effort=CONFIG.likelihood.fold_effort,
        seed=CONFIG.seed,
    shell:
        script("likelihood/fold")


rule likelihood_rivals:
    """Score the logits, the published model and the fits with caste, on the same folds."""
    input:
        kernel("sampler"),
        kernel("plain"),
        kernel_of("main"),
        raw(raw_inputs.census_files, ["survey", "survey_export"]),
        villages=village_files(PLAN.sample),
        census=census_if_any,
    output:
        out=result("likelihood/rivals.parquet"),
    params:
        analysis=PLAN.analyses["main"],
        effort=CONFIG.likelihood.fold_effort,
        seed=CONFIG.seed,
    shell:
        script("likelihood/rivals")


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
    output:
        tables("likelihood", "likelihood_planted", "likelihood_prediction", "likelihood_panel"),
        figures("likelihood", "likelihood_log_scores", "likelihood_by_period"),
    params:
        analysis=PLAN.analyses["main"],
        data_sets=CONFIG.likelihood.planted_data_sets,
        seed=CONFIG.seed,
    shell:
        script("likelihood/findings")
