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
        figures("welfare", "welfare_take_up", "welfare_fixed_points", "welfare_variation"),
    params:
        file=lambda wildcards: raw_inputs.experiment_file(PLAN),
        encoding=CONFIG.encoding,
        columns=CONFIG.welfare.columns,
        assumed=CONFIG.welfare.model_dump(include={"participation", "similar_villages"}),
        policy=CONFIG.welfare.policy,
        shares=CONFIG.welfare.eligible_shares,
        draws=CONFIG.welfare.bootstrap_draws,
        seed=CONFIG.seed,
        destination=PLAN.welfare_destination(),
    shell:
        script("welfare/analysis")
