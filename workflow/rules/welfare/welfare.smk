# Demand and welfare with social interactions (Bhattacharya, Dupas and Kanaya, 2019).

from mfdiffusion.studies.welfare import bednets
from mfdiffusion.studies.welfare.study import EXPERIMENT, experiment_file, welfare_destination


rule synthetic_experiment:
    """Make up a pricing experiment in the layout of the bednet data."""
    input:
        recipe=recipe("synthetic_experiment"),
    output:
        out=result(f"raw/{bednets.FILE}"),
    log:
        result("logs/synthetic_experiment.log"),
    benchmark:
        result("benchmarks/synthetic_experiment.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("synthetic_experiment"),
    params:
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("welfare/synthetic_experiment.py"),
    script:
        "../../../scripts/welfare/synthetic_experiment.py"


rule welfare_analysis:
    """Fit demand, and work out the policy's effect on take-up and welfare."""
    input:
        raw(EXPERIMENT.files),
        recipe=recipe("welfare_analysis"),
    output:
        tables("welfare", "welfare_summary", "welfare_villages", "welfare_marginal_effects"),
        tables("welfare", "welfare_equilibria", "welfare_demand", "welfare_bounds"),
        tables("welfare", "welfare_errors", "welfare_eligibility", "welfare_distribution"),
        tables("welfare", "welfare_pairs", "welfare_shocks", "welfare_finite_player"),
        tables("welfare", "welfare_spatial_errors", "welfare_growth"),
        figures("welfare", "welfare_take_up", "welfare_fixed_points", "welfare_variation"),
        figures("welfare", "welfare_pair_bounds", "welfare_theorems"),
    log:
        result("logs/welfare_analysis.log"),
    benchmark:
        result("benchmarks/welfare_analysis.tsv")
    priority: seconds_of("welfare_analysis")
    conda:
        ENVIRONMENT
    resources:
        **needs("welfare_analysis"),
    params:
        file=lambda wildcards: experiment_file(RUN),
        encoding=CONFIG.encoding,
        columns=as_param(CONFIG.welfare.columns),
        coordinates=as_param(CONFIG.welfare.coordinates),
        assumed=as_param(CONFIG.welfare.model_dump(include={"participation", "similar_villages"})),
        policy=as_param(CONFIG.welfare.policy),
        shares=as_param(CONFIG.welfare.eligible_shares),
        ranges=as_param(CONFIG.welfare.ranges_km),
        draws=CONFIG.welfare.bootstrap_draws,
        game_samples=CONFIG.welfare.game_samples,
        seed=CONFIG.seed,
        destination=welfare_destination(RUN),
        results=RESULTS,
        code=fingerprint("welfare/analysis.py"),
    script:
        "../../../scripts/welfare/analysis.py"
