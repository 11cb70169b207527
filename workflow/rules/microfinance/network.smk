# The links as they were surveyed: in layers, and from only some households.

import math

from mfdiffusion.studies.microfinance.data import nomination_villages

NETWORK_ANALYSIS = CONFIG.network.analysis(CONFIG.main)
NETWORK_CHUNKS = math.ceil(
    NETWORK_ANALYSIS.grid.size * len(CONFIG.network.shares) / CONFIG.chunk_points
)
NETWORK_CHUNKS = min(NETWORK_CHUNKS, NETWORK_ANALYSIS.grid.size)
NETWORK_VILLAGES = [
    file
    for name in RUN.sample
    for file in parquet_files(f"network/villages/{folder_name(name)}", VILLAGE_TABLES)
]
LAYER_VARIANTS = {name: VARIANTS[name] for name in SIMILAR_VARIANTS}


rule network_village:
    """Read one village's twelve layers, and who was asked."""
    input:
        raw(raw_village_files, karnataka.LAYERS),
        village=parquet_files("villages/{village}", VILLAGE_TABLES),
        census=result("census/households.parquet"),
        recipe=recipe("network_village"),
    output:
        out=parquet_files("network/villages/{village}", VILLAGE_TABLES),
    log:
        result("logs/network_village/{village}.log"),
    benchmark:
        result("benchmarks/network_village/{village}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_village"),
    params:
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("microfinance/network/village.py"),
    script:
        "../../../scripts/microfinance/network/village.py"


rule network_simulate:
    """Simulate one village on one chunk of the grid, on networks completed to each share."""
    input:
        kernel("plane"),
        village=parquet_files("network/villages/{village}", VILLAGE_TABLES),
        logit=logit_of("main"),
        recipe=recipe("network_simulate"),
    output:
        out=result("network/simulations/{village}/{chunk}.parquet"),
    log:
        result("logs/network_simulate/{village}/{chunk}.log"),
    benchmark:
        result("benchmarks/network_simulate/{village}/{chunk}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_simulate"),
    params:
        analysis=as_param(NETWORK_ANALYSIS),
        shares=as_param(CONFIG.network.shares),
        chunks=NETWORK_CHUNKS,
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/network/simulate.py"),
    script:
        "../../../scripts/microfinance/network/simulate.py"


rule network_sociability:
    """Count how often those not asked are named, if the data has the nominations."""
    input:
        villages=lambda wildcards: quilt_tables(nomination_villages(RUN)),
        recipe=recipe("network_sociability"),
    output:
        tables("network", "network_sociability"),
    log:
        result("logs/network_sociability.log"),
    benchmark:
        result("benchmarks/network_sociability.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_sociability"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/network/sociability.py"),
    script:
        "../../../scripts/microfinance/network/sociability.py"


rule network_estimates:
    """Estimate the rates, and the non-takers' part, at each share of the unseen links."""
    input:
        kernel("plain"),
        villages=NETWORK_VILLAGES,
        logit=logit_of("main"),
        simulations=[
            result(f"network/simulations/{folder_name(name)}/{chunk}.parquet")
            for name in RUN.sample
            for chunk in range(NETWORK_CHUNKS)
        ],
        sociability=result("tables/network_sociability.csv"),
        recipe=recipe("network_estimates"),
    output:
        tables("network", "network_estimates"),
        figures("network", "network_completion"),
    log:
        result("logs/network_estimates.log"),
    benchmark:
        result("benchmarks/network_estimates.tsv")
    priority: seconds_of("network_estimates")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_estimates"),
    params:
        analysis=as_param(NETWORK_ANALYSIS),
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        origin=RUN.origin,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/network/estimates.py"),
    script:
        "../../../scripts/microfinance/network/estimates.py"


rule network_advice:
    """Score the advice made on the surveyed network, on completed ones."""
    input:
        villages=NETWORK_VILLAGES,
        logit=logit_of("main"),
        estimates=result("tables/network_estimates.csv"),
        recipe=recipe("network_advice"),
    output:
        tables("network", "network_advice"),
    log:
        result("logs/network_advice.log"),
    benchmark:
        result("benchmarks/network_advice.tsv")
    priority: seconds_of("network_advice")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_advice"),
    params:
        options=as_param(NETWORK_ANALYSIS.options),
        draws=CONFIG.network.advice_draws,
        k=CONFIG.seeding.k,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/network/advice.py"),
    script:
        "../../../scripts/microfinance/network/advice.py"


rule network_chains:
    """Run the likelihood's chains with a strength for each layer, on take-up or the placebo."""
    input:
        kernel("sampler"),
        villages=NETWORK_VILLAGES,
        recipe=recipe("network_chains"),
    output:
        out=result("network/chains/{model}.parquet"),
    log:
        result("logs/network_chains/{model}.log"),
    benchmark:
        result("benchmarks/network_chains/{model}.tsv")
    priority: seconds_of("network_chains")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_chains"),
    params:
        variant=as_param(lambda wildcards: LAYER_VARIANTS[wildcards.model]),
        effort=as_param(CONFIG.network.layer_effort(CONFIG.likelihood)),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/network/chains.py"),
    script:
        "../../../scripts/microfinance/network/chains.py"


rule network_fold:
    """Fit weighted tastes without a fifth of the villages, and score them there."""
    input:
        kernel("sampler"),
        kernel("plain"),
        villages=NETWORK_VILLAGES,
        recipe=recipe("network_fold"),
    output:
        out=result("network/folds/{fold}.parquet"),
    log:
        result("logs/network_fold/{fold}.log"),
    benchmark:
        result("benchmarks/network_fold/{fold}.tsv")
    priority: seconds_of("network_fold")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_fold"),
    params:
        options=as_param(CONFIG.main.options),
        prior=CONFIG.likelihood.prior,
        effort=as_param(CONFIG.likelihood.fold_effort),
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/network/fold.py"),
    script:
        "../../../scripts/microfinance/network/fold.py"


rule network_layers:
    """Tabulate the layers' strengths, and whether weighted tastes predict better."""
    input:
        villages=NETWORK_VILLAGES,
        chains=parquet_files("network/chains", LAYER_VARIANTS),
        weighted_folds=parquet_files("network/folds", FOLDS),
        unweighted_folds=parquet_files("likelihood/folds", FOLDS),
        recipe=recipe("network_layers"),
    output:
        tables("network", "network_layers", "network_prediction"),
        figures("network", "network_strengths"),
    log:
        result("logs/network_layers.log"),
    benchmark:
        result("benchmarks/network_layers.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("network_layers"),
    params:
        variants=as_param(LAYER_VARIANTS),
        effort=as_param(CONFIG.network.layer_effort(CONFIG.likelihood)),
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/network/layers.py"),
    script:
        "../../../scripts/microfinance/network/layers.py"
