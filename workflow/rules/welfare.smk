# Demand and welfare with social interactions (Bhattacharya, Dupas and Kanaya, 2019).


rule synthetic_experiment:
    """Make up a pricing experiment in the layout of the bednet data."""
    output:
        out=result(f"raw/{bednets.FILE}"),
    log:
        log_of("synthetic_experiment"),
    benchmark:
        timing_of("synthetic_experiment")
    conda:
        ENV
    resources:
        **needs("synthetic_experiment"),
    params:
        script=script("data/synthetic_experiment"),
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --seed {params.seed:q} --out {output.out:q}"


rule welfare_analysis:
    """Fit demand, and work out the policy's effect on take-up and welfare."""
    input:
        lambda wildcards: raw_inputs.experiment_file(PLAN).container,
    output:
        tables("welfare", "welfare_summary", "welfare_villages", "welfare_marginal_effects"),
        tables("welfare", "welfare_equilibria", "welfare_demand", "welfare_bounds"),
        tables("welfare", "welfare_errors", "welfare_eligibility", "welfare_distribution"),
        figures("welfare", "welfare_take_up", "welfare_fixed_points", "welfare_variation"),
    log:
        log_of("welfare_analysis"),
    benchmark:
        timing_of("welfare_analysis")
    conda:
        ENV
    resources:
        **needs("welfare_analysis"),
    params:
        script=script("welfare/analysis"),
        file=as_json(lambda wildcards: raw_inputs.experiment_file(PLAN)),
        encoding=as_json(CONFIG.encoding),
        columns=as_json(SETTINGS["welfare"]["columns"]),
        assumed=as_json(CONFIG.welfare.model_dump(include={"participation", "similar_villages"})),
        policy=as_json(SETTINGS["welfare"]["policy"]),
        shares=as_json(CONFIG.welfare.eligible_shares),
        draws=CONFIG.welfare.bootstrap_draws,
        seed=CONFIG.seed,
        destination=as_json(PLAN.welfare_destination()),
    shell:
        "{params.script} --log {log:q} --file {params.file:q} --encoding {params.encoding:q}"
        " --columns {params.columns:q} --assumed {params.assumed:q} --policy {params.policy:q}"
        " --shares {params.shares:q} --draws {params.draws:q} --seed {params.seed:q}"
        " --destination {params.destination:q}"
