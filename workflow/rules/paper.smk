# The tables and figures of "The Diffusion of Microfinance".


rule village_table:
    """Measure every village's network, and join the census and the survey."""
    input:
        raw(["survey", "survey_export", "cross_section"]),
        villages=village_files(PLAN.villages),
        census=result("census/households.parquet"),
        head_ages=lambda wildcards: raw_inputs.head_age_files(PLAN),
    output:
        out=result("paper/villages.parquet"),
        households_out=result("paper/households.parquet"),
    log:
        log_of("village_table"),
    benchmark:
        timing_of("village_table")
    conda:
        ENV
    resources:
        **needs("village_table"),
    params:
        script=script("paper/village_table"),
        origin=as_json(ORIGIN),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --census {input.census:q}"
        " --head-ages {input.head_ages:q} --origin {params.origin:q} --out {output.out:q}"
        " --households-out {output.households_out:q}"


rule dynamics:
    """Simulate take-up by period, and communication centrality."""
    input:
        result("kernels/plain.txt"),
        result("kernels/reach.txt"),
        raw(["panel"]),
        villages=village_files(PLAN.sample),
        logit=result("logit/adopted.parquet"),
        main_surface=result("surfaces/main.parquet"),
        wp_surface=result("surfaces/wp_information.parquet"),
    output:
        out=result("paper/panel.parquet"),
    log:
        log_of("dynamics"),
    benchmark:
        timing_of("dynamics")
    conda:
        ENV
    resources:
        **needs("dynamics"),
    params:
        script=script("paper/dynamics"),
        origin=as_json(ORIGIN),
        draws=CONFIG.paper.draws,
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --main-surface {input.main_surface:q} --wp-surface {input.wp_surface:q}"
        " --origin {params.origin:q} --draws {params.draws:q} --seed {params.seed:q}"
        " --out {output.out:q}"


rule reduced_form:
    """Run the regressions of both versions of the paper."""
    input:
        villages=result("paper/villages.parquet"),
        households=result("paper/households.parquet"),
        panel=result("paper/panel.parquet"),
    output:
        tables("paper", *(f"wp_table{n}" for n in (1, 2, 3, 4, 5, 8, "_a1", "_a2", "_a3"))),
        tables("paper", *(f"science_table{n}" for n in (2, 3, "_s2", "_s3"))),
        tables("paper", "science_centralities"),
        figures("paper", "science_figure2"),
    log:
        log_of("reduced_form"),
    benchmark:
        timing_of("reduced_form")
    conda:
        ENV
    resources:
        **needs("reduced_form"),
    params:
        script=script("paper/reduced_form"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q}"
        " --households {input.households:q} --panel {input.panel:q}"
        " --destination {params.destination:q}"


rule structural_tables:
    """Tabulate the estimates, and compare the models."""
    input:
        divergences=parquet_files("divergence", PLAN.analyses_of("paper")),
        surfaces=parquet_files("surfaces", PLAN.analyses_of("paper")),
        bootstraps=parquet_files("bootstrap", PLAN.analyses_of("paper")),
    output:
        tables("paper", "wp_table6", "wp_table7"),
    log:
        log_of("structural_tables"),
    benchmark:
        timing_of("structural_tables")
    conda:
        ENV
    resources:
        **needs("structural_tables"),
    params:
        script=script("paper/structural"),
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --divergences {input.divergences:q}"
        " --surfaces {input.surfaces:q} --bootstraps {input.bootstraps:q} --draws {params.draws:q}"
        " --seed {params.seed:q} --destination {params.destination:q}"


rule leads:
    """Try other readings of the working paper, and run its counterfactual."""
    input:
        result("kernels/plain.txt"),
        villages=village_files(PLAN.sample),
        logit=logit_of("wp_information"),
        surface=result("surfaces/wp_information.parquet"),
    output:
        tables("paper", "wp_leads", "wp_counterfactual"),
    log:
        log_of("leads"),
    benchmark:
        timing_of("leads")
    conda:
        ENV
    resources:
        **needs("leads"),
    params:
        script=script("paper/leads"),
        analysis=as_json(PLAN.analyses["wp_information"]),
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --surface {input.surface:q} --analysis {params.analysis:q} --draws {params.draws:q}"
        " --bootstrap-draws {params.bootstrap_draws:q} --seed {params.seed:q}"
        " --destination {params.destination:q}"


rule illustration:
    """Draw Figures 1 to 5 from one simulated run."""
    input:
        result("kernels/plain.txt"),
        surface=result("surfaces/wp_information.parquet"),
    output:
        figures("paper", *(f"wp_figure{n}" for n in range(1, 6))),
    log:
        log_of("illustration"),
    benchmark:
        timing_of("illustration")
    conda:
        ENV
    resources:
        **needs("illustration"),
    params:
        script=script("paper/illustration"),
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --surface {input.surface:q} --seed {params.seed:q}"
        " --destination {params.destination:q}"
