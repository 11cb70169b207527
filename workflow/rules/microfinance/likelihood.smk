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
        code=fingerprint("microfinance/likelihood/compile_sampler.py"),
    script:
        "../../../scripts/microfinance/likelihood/compile_sampler.py"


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
        model=as_param(lambda wildcards: PLAN.likelihood_models[wildcards.model]),
        effort=as_param(lambda wildcards: CONFIG.likelihood.effort_of(wildcards.model)),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/chain.py"),
    script:
        "../../../scripts/microfinance/likelihood/chain.py"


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
        models=as_param(PLAN.likelihood_models),
        effective_size=CONFIG.likelihood.effective_size,
        seed=CONFIG.seed,
        origin=PLAN.data.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/posterior.py"),
    script:
        "../../../scripts/microfinance/likelihood/posterior.py"


rule similarity_chains:
    """Run all chains of the model in which neighbours share a taste, on take-up or the placebo."""
    input:
        kernel("sampler"),
        villages=village_files(PLAN.sample),
        recipe=recipe("similarity_chains"),
    output:
        out=result("likelihood/similarity/chains/{model}.parquet"),
    log:
        result("logs/similarity_chains/{model}.log"),
    benchmark:
        result("benchmarks/similarity_chains/{model}.tsv")
    priority: seconds_of("similarity_chains")
    conda:
        ENVIRONMENT
    resources:
        **needs("similarity_chains"),
    params:
        model=as_param(lambda wildcards: PLAN.similarity_models[wildcards.model]),
        effort=as_param(lambda wildcards: CONFIG.likelihood.similar_effort_of(wildcards.model)),
        chain="all",
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/chain.py"),
    script:
        "../../../scripts/microfinance/likelihood/chain.py"


rule similarity_posterior:
    """Join those chains into estimates, and try the published estimator on data made from them."""
    input:
        kernel("plain"),
        kernel_of("main"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
        chains=parquet_files("likelihood/similarity/chains", PLAN.similarity_models),
        by_moments=result("estimates/main.csv"),
        recipe=recipe("similarity_posterior"),
    output:
        tables("likelihood", "similarity_estimates", "similarity_checks", "similarity_planted"),
        figures("likelihood", "similarity_chains"),
        # An analysis of the user's own may have had the name first.
        out=result(
            "likelihood/similarity/estimates.csv"
            if "similarity" in PLAN.analyses
            else "estimates/similarity.csv"
        ),
        draws_out=result("likelihood/similarity/draws.parquet"),
    log:
        result("logs/similarity_posterior.log"),
    benchmark:
        result("benchmarks/similarity_posterior.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("similarity_posterior"),
    params:
        models=as_param(PLAN.similarity_models),
        analysis=as_param(PLAN.analyses["main"]),
        effective_size=CONFIG.likelihood.effective_size,
        data_sets=CONFIG.likelihood.planted_data_sets,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/similarity.py"),
    script:
        "../../../scripts/microfinance/likelihood/similarity.py"


rule likelihood_fold:
    """Fit both models without a fifth of the villages, and score them there."""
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
        options=as_param(PLAN.analyses["main"].options),
        effort=as_param(CONFIG.likelihood.fold_effort),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/fold.py"),
    script:
        "../../../scripts/microfinance/likelihood/fold.py"


rule likelihood_rivals:
    """Score the plain logits and the published model on the same folds."""
    input:
        kernel("plain"),
        kernel_of("main"),
        villages=village_files(PLAN.sample),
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
        analysis=as_param(PLAN.analyses["main"]),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/rivals.py"),
    script:
        "../../../scripts/microfinance/likelihood/rivals.py"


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
        draws=[
            *parquet_files("draws", ["main", "likelihood"]),
            rules.similarity_posterior.output.draws_out,
        ],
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
        analysis=as_param(PLAN.analyses["main"]),
        data_sets=CONFIG.likelihood.planted_data_sets,
        seed=CONFIG.seed,
        origin=PLAN.data.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/findings.py"),
    script:
        "../../../scripts/microfinance/likelihood/findings.py"
