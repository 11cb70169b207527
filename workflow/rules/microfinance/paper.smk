# The tables and figures of "The Diffusion of Microfinance".

from mfdiffusion.studies.microfinance.paper.readings import readings_of

READINGS = CONFIG.readings.of_working_paper()


rule village_table:
    """Measure every village's network, and join the census and the survey."""
    input:
        raw(raw_village_files, ["survey", "survey_export", "cross_section"]),
        villages=village_files(RUN.villages),
        census=result("census/households.parquet"),
        head_ages=raw(head_age_files),
        recipe=recipe("village_table"),
    output:
        out=result("paper/villages.parquet"),
        households_out=result("paper/households.parquet"),
    log:
        result("logs/village_table.log"),
    benchmark:
        result("benchmarks/village_table.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("village_table"),
    params:
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("microfinance/paper/village_table.py"),
    script:
        "../../../scripts/microfinance/paper/village_table.py"


rule dynamics:
    """Simulate take-up by period, and communication centrality."""
    input:
        kernel("plain"),
        kernel("reach"),
        raw(raw_village_files, ["panel"]),
        villages=village_files(RUN.sample),
        logit=result("logit/adopted.parquet"),
        recipe=recipe("dynamics"),
    output:
        out=result("paper/panel.parquet"),
    log:
        result("logs/dynamics.log"),
    benchmark:
        result("benchmarks/dynamics.tsv")
    priority: seconds_of("dynamics")
    conda:
        ENVIRONMENT
    resources:
        **needs("dynamics"),
    params:
        draws=CONFIG.paper.draws,
        seed=CONFIG.seed,
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("microfinance/paper/dynamics.py"),
    script:
        "../../../scripts/microfinance/paper/dynamics.py"


rule reduced_form:
    """Run the regressions of both versions of the paper."""
    input:
        villages=result("paper/villages.parquet"),
        households=result("paper/households.parquet"),
        panel=result("paper/panel.parquet"),
        recipe=recipe("reduced_form"),
    output:
        tables("paper", *(f"wp_table{n}" for n in (1, 2, 3, 4, 5, 8, "_a1", "_a2", "_a3"))),
        tables("paper", *(f"science_table{n}" for n in (2, 3, "_s2", "_s3"))),
        tables("paper", "science_centralities", "paper_departures"),
        figures("paper", "science_figure2"),
    log:
        result("logs/reduced_form.log"),
    benchmark:
        result("benchmarks/reduced_form.tsv")
    priority: seconds_of("reduced_form")
    conda:
        ENVIRONMENT
    resources:
        **needs("reduced_form"),
    params:
        draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/paper/reduced_form.py"),
    script:
        "../../../scripts/microfinance/paper/reduced_form.py"


rule readings:
    """Refine a model's estimate near its minimum, and fit it under each other reading."""
    input:
        lambda wildcards: kernel_of(wildcards.analysis),
        villages=village_files(RUN.sample),
        logit=lambda wildcards: logit_of(wildcards.analysis),
        divergence=result("divergence/{analysis}.parquet"),
        surface=result("surfaces/{analysis}.parquet"),
        bootstrap=result("bootstrap/{analysis}.parquet"),
        recipe=recipe("readings"),
    output:
        out=result("paper/readings/{analysis}.parquet"),
    log:
        result("logs/readings/{analysis}.log"),
    benchmark:
        result("benchmarks/readings/{analysis}.tsv")
    priority: seconds_of("readings")
    conda:
        ENVIRONMENT
    resources:
        **needs("readings"),
    params:
        specification=as_param(lambda wildcards: PLAN.analyses[wildcards.analysis]),
        readings=as_param(lambda wildcards: readings_of(wildcards.analysis, READINGS)),
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("microfinance/paper/readings.py"),
    script:
        "../../../scripts/microfinance/paper/readings.py"


rule structural_tables:
    """Under every reading, tabulate the estimates, compare the models, and simulate from them."""
    input:
        kernel("plain"),
        fits=parquet_files("paper/readings", PLAN.analyses_of("paper")),
        villages=village_files(RUN.sample),
        logit=logit_of("wp_information"),
        village_table=result("paper/villages.parquet"),
        panel=result("paper/panel.parquet"),
        recipe=recipe("structural_tables"),
    output:
        tables("paper", "wp_table6", "wp_table7", "wp_table6_readings"),
        tables("paper", "wp_counterfactual_readings", "wp_table8_readings"),
        figures("paper", "wp_readings"),
    log:
        result("logs/structural_tables.log"),
    benchmark:
        result("benchmarks/structural_tables.tsv")
    priority: seconds_of("structural_tables")
    conda:
        ENVIRONMENT
    resources:
        **needs("structural_tables"),
    params:
        information=as_param(PLAN.analyses["wp_information"]),
        readings=as_param(READINGS),
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/paper/structural.py"),
    script:
        "../../../scripts/microfinance/paper/structural.py"


rule science_structural:
    """Estimate the Science version's models under each reading, also with fresh draws."""
    input:
        [kernel(name) for name in ("plain", "plane", "endorsement")],
        villages=village_files(RUN.sample),
        logit=result("logit/adopted.parquet"),
        recipe=recipe("science_structural"),
    output:
        tables("paper", "science_estimates", "science_counterfactual"),
        tables("paper", "fresh_draws", "fresh_draws_shares"),
        figures("paper", "science_readings"),
    log:
        result("logs/science_structural.log"),
    benchmark:
        result("benchmarks/science_structural.tsv")
    priority: seconds_of("science_structural")
    conda:
        ENVIRONMENT
    resources:
        **needs("science_structural"),
    params:
        readings=as_param(CONFIG.readings.of_science()),
        sample_size=len(RUN.sample),
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/paper/science_structural.py"),
    script:
        "../../../scripts/microfinance/paper/science_structural.py"


rule leads:
    """Try variations on the 2013 code's moments, and run the counterfactual."""
    input:
        kernel("plain"),
        villages=village_files(RUN.sample),
        logit=logit_of("wp_information"),
        surface=result("surfaces/wp_information.parquet"),
        recipe=recipe("leads"),
    output:
        tables("paper", "wp_leads", "wp_counterfactual"),
    log:
        result("logs/leads.log"),
    benchmark:
        result("benchmarks/leads.tsv")
    priority: seconds_of("leads")
    conda:
        ENVIRONMENT
    resources:
        **needs("leads"),
    params:
        analysis=as_param(PLAN.analyses["wp_information"]),
        draws=CONFIG.paper.draws,
        bootstrap_draws=CONFIG.bootstrap.draws,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/paper/leads.py"),
    script:
        "../../../scripts/microfinance/paper/leads.py"


rule illustration:
    """Draw Figures 1 to 5 from one simulated run."""
    input:
        kernel("plain"),
        surface=result("surfaces/wp_information.parquet"),
        recipe=recipe("illustration"),
    output:
        figures("paper", *(f"wp_figure{n}" for n in range(1, 6))),
    log:
        result("logs/illustration.log"),
    benchmark:
        result("benchmarks/illustration.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("illustration"),
    params:
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/paper/illustration.py"),
    script:
        "../../../scripts/microfinance/paper/illustration.py"
