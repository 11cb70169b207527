# The tables and figures of "The Diffusion of Microfinance".


rule village_table:
    """Measure every village's network, and join the census and the survey."""
    input:
        raw(raw_inputs.village_files, ["survey", "survey_export", "cross_section"]),
        villages=village_files(PLAN.villages),
        census=result("census/households.parquet"),
        head_ages=raw(raw_inputs.head_age_files),
    output:
        out=result("paper/villages.parquet"),
        households_out=result("paper/households.parquet"),
    shell:
        script("paper/village_table")


rule dynamics:
    """Simulate take-up by period, and communication centrality."""
    input:
        kernel("plain"),
        kernel("reach"),
        raw(raw_inputs.village_files, ["panel"]),
        villages=village_files(PLAN.sample),
        logit=result("logit/adopted.parquet"),
    output:
        out=result("paper/panel.parquet"),
    params:
        draws=CONFIG.paper.draws,
        seed=CONFIG.seed,
    shell:
        script("paper/dynamics")


rule reduced_form:
    """Run the regressions of both versions of the paper."""
    input:
        villages=result("paper/villages.parquet"),
        households=result("paper/households.parquet"),
        panel=result("paper/panel.parquet"),
    output:
        tables("paper", *(f"wp_table{n}" for n in (1, 2, 3, 4, 5, 8, "_a1", "_a2", "_a3"))),
        tables("paper", *(f"science_table{n}" for n in (2, 3, "_s2", "_s3"))),
        tables("paper", "science_centralities", "paper_departures"),
        figures("paper", "science_figure2"),
    params:
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
    shell:
        script("paper/reduced_form")


rule structural_tables:
    """Refine the estimates near their minima, and compare the models."""
    input:
        sorted(set(map(kernel_of, PLAN.analyses_of("paper")))),
        villages=village_files(PLAN.sample),
        logits=sorted(set(map(logit_of, PLAN.analyses_of("paper")))),
        divergences=parquet_files("divergence", PLAN.analyses_of("paper")),
        surfaces=parquet_files("surfaces", PLAN.analyses_of("paper")),
        bootstraps=parquet_files("bootstrap", PLAN.analyses_of("paper")),
    output:
        tables("paper", "wp_table6", "wp_table7"),
    params:
        analyses={name: PLAN.analyses[name] for name in PLAN.analyses_of("paper")},
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
    shell:
        script("paper/structural")


rule science_structural:
    """Estimate the Science version's models, and repeat the authors' procedure."""
    input:
        [kernel(name) for name in ("plain", "plane", "endorsement")],
        villages=village_files(PLAN.sample),
        logit=result("logit/adopted.parquet"),
    output:
        tables("paper", "science_estimates", "science_counterfactual"),
        tables("paper", "fresh_draws", "fresh_draws_shares"),
    params:
        sample_size=len(PLAN.sample),
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
    shell:
        script("paper/science_structural")


rule leads:
    """Try other readings of the working paper, and run its counterfactual."""
    input:
        kernel("plain"),
        villages=village_files(PLAN.sample),
        logit=logit_of("wp_information"),
        surface=result("surfaces/wp_information.parquet"),
    output:
        tables("paper", "wp_leads", "wp_counterfactual"),
    params:
        analysis=PLAN.analyses["wp_information"],
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
    shell:
        script("paper/leads")


rule illustration:
    """Draw Figures 1 to 5 from one simulated run."""
    input:
        kernel("plain"),
        surface=result("surfaces/wp_information.parquet"),
    output:
        figures("paper", *(f"wp_figure{n}" for n in range(1, 6))),
    params:
        seed=CONFIG.seed,
    shell:
        script("paper/illustration")
