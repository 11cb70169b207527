# The full likelihood, on the giant components, and what it shows.

from mfdiffusion.studies.microfinance.likelihood.efforts import (
    effort_of,
    jobs_of,
    similar_effort_of,
)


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
        villages=village_files(RUN.sample),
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
        variant=as_param(lambda wildcards: VARIANTS[wildcards.model]),
        effort=as_param(lambda wildcards: effort_of(wildcards.model, CONFIG.likelihood)),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/chain.py"),
    script:
        "../../../scripts/microfinance/likelihood/chain.py"


rule likelihood_posterior:
    """Join the chains into estimates, with their checks and figures."""
    input:
        villages=village_files(RUN.sample),
        chains=[
            result(f"likelihood/chains/{model}/{chain}.parquet")
            for model in VARIANTS
            for chain in jobs_of(model, CONFIG.likelihood)
        ],
        by_moments=result("estimates/main.csv"),
        recipe=recipe("likelihood_posterior"),
    output:
        tables("likelihood", "likelihood_estimates", "likelihood_checks"),
        figures("likelihood", "likelihood_posterior", "likelihood_chains"),
        out=result(
            "likelihood/estimates.csv"
            if "likelihood" in PLAN.analyses
            else "estimates/likelihood.csv"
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
        variants=as_param(VARIANTS),
        effort=as_param(CONFIG.likelihood.effort),
        seed=CONFIG.seed,
        origin=RUN.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/posterior.py"),
    script:
        "../../../scripts/microfinance/likelihood/posterior.py"


rule similarity_chains:
    """Run all chains of the model in which neighbours share a taste, on take-up or the placebo."""
    input:
        kernel("sampler"),
        villages=village_files(RUN.sample),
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
        variant=as_param(lambda wildcards: SIMILAR_VARIANTS[wildcards.model]),
        effort=as_param(lambda wildcards: similar_effort_of(wildcards.model, CONFIG.likelihood)),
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
        villages=village_files(RUN.sample),
        logit=logit_of("main"),
        chains=parquet_files("likelihood/similarity/chains", SIMILAR_VARIANTS),
        by_moments=result("estimates/main.csv"),
        recipe=recipe("similarity_posterior"),
    output:
        tables("likelihood", "similarity_estimates", "similarity_checks", "similarity_planted"),
        tables("likelihood", "unheard_prior"),
        figures("likelihood", "similarity_chains", "unheard_distributions"),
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
        variants=as_param(SIMILAR_VARIANTS),
        analysis=as_param(PLAN.analyses["main"]),
        effort=as_param(CONFIG.likelihood.effort),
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
        villages=village_files(RUN.sample),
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
    """Score the baseline logits and the published model on the same folds."""
    input:
        kernel("plain"),
        kernel_of("main"),
        villages=village_files(RUN.sample),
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
        villages=village_files(RUN.sample),
        logit=logit_of("main"),
        folds=parquet_files("likelihood/folds", FOLDS),
        rivals=rules.likelihood_rivals.output.out,
        panel=raw(census_files, ["panel"]),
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
        origin=RUN.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/likelihood/findings.py"),
    script:
        "../../../scripts/microfinance/likelihood/findings.py"
