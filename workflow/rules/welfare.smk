# Demand and welfare with social interactions (Bhattacharya, Dupas and Kanaya, 2019).


rule synthetic_experiment:
    """Make up a pricing experiment in the layout of the bednet data."""
    output:
        out=result(f"raw/{bednets.FILE}"),
    params:
        seed=CONFIG.seed,
    shell:
        script("data/synthetic_experiment")


rule welfare_analysis:
    """Fit demand, and work out the policy's effect on take-up and welfare."""
    input:
        raw(raw_inputs.of_targets, ["welfare"]),
    output:
        tables("welfare", "welfare_summary", "welfare_villages", "welfare_marginal_effects"),
        tables("welfare", "welfare_equilibria", "welfare_demand", "welfare_bounds"),
        tables("welfare", "welfare_errors", "welfare_eligibility", "welfare_distribution"),
        tables("welfare", "welfare_pairs", "welfare_shocks", "welfare_finite_player"),
        tables("welfare", "welfare_spatial_errors", "welfare_growth"),
        figures("welfare", "welfare_take_up", "welfare_fixed_points", "welfare_variation"),
        figures("welfare", "welfare_pair_bounds", "welfare_theorems"),
    params:
        file=lambda wildcards: raw_inputs.experiment_file(PLAN),
        encoding=CONFIG.encoding,
        columns=CONFIG.welfare.columns,
        coordinates=CONFIG.welfare.coordinates,
        assumed=CONFIG.welfare.model_dump(include={"participation", "similar_villages"}),
        policy=CONFIG.welfare.policy,
        shares=CONFIG.welfare.eligible_shares,
        ranges=CONFIG.welfare.ranges_km,
        draws=CONFIG.welfare.bootstrap_draws,
        game_samples=CONFIG.welfare.game_samples,
        seed=CONFIG.seed,
        destination=PLAN.welfare_destination(),
    shell:
        script("welfare/analysis")
