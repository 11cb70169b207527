# Social Capital and Social Quilts, from the raw survey files.


rule synthetic_survey:
    """Make up a survey in the layout of Raw_csv."""
    output:
        out=result(f"raw/{quilt_files.ARCHIVE}"),
    log:
        log_of("synthetic_survey"),
    benchmark:
        timing_of("synthetic_survey")
    conda:
        ENV
    resources:
        **needs("synthetic_survey"),
    params:
        script=script("data/synthetic_survey"),
        seed=CONFIG.seed,
    shell:
        "{params.script} --log {log:q} --seed {params.seed:q} --out {output.out:q}"


rule quilt_village:
    """Read one village's survey files, and count their odd records."""
    input:
        lambda wildcards: raw_inputs.quilt_files(PLAN, [wildcards.village]),
    output:
        out=quilt_tables(["{village}"]),
    log:
        log_of("quilt_village/{village}"),
    benchmark:
        timing_of("quilt_village/{village}")
    conda:
        ENV
    resources:
        **needs("quilt_village"),
    params:
        script=script("data/quilt_village"),
        origin=as_json(ORIGIN),
    shell:
        "{params.script} --log {log:q} --origin {params.origin:q} --out {output.out:q}"
        " --village {wildcards.village}"


rule quilt_support:
    """Measure support and clustering, and describe the data."""
    input:
        villages=quilt_tables(PLAN.quilt_villages),
    output:
        tables("quilts", "quilts_table1", "quilts_table2", "quilts_support_by_village"),
        tables("quilts", "quilts_support_pooled", "quilts_private_layers"),
        tables("quilts", "quilts_data_quality", "quilts_nominations"),
        figures("quilts", "quilts_figure5", "quilts_figure6", "quilts_figure7"),
        figures("quilts", "quilts_pairs_inverse_support", "quilts_pairs_clustering"),
        figures("quilts", "quilts_nominations_by_question", "quilts_degrees"),
    log:
        log_of("quilt_support"),
    benchmark:
        timing_of("quilt_support")
    conda:
        ENV
    resources:
        **needs("quilt_support"),
    params:
        script=script("quilts/support"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q}"
        " --destination {params.destination:q}"


rule quilt_covariates:
    """Relate support to traits, and fit the random graph model."""
    input:
        villages=quilt_tables(PLAN.quilt_villages),
    output:
        tables("quilts", "quilts_table3", "quilts_table4", "quilts_table5"),
        tables("quilts", "quilts_by_age", "quilts_households", "quilts_random_graph"),
        figures("quilts", "quilts_random_graph_intervals"),
    log:
        log_of("quilt_covariates"),
    benchmark:
        timing_of("quilt_covariates")
    conda:
        ENV
    resources:
        **needs("quilt_covariates"),
    params:
        script=script("quilts/covariates"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q}"
        " --destination {params.destination:q}"


rule quilt_simulations:
    """Simulate support in random graphs, in formation and under measurement error."""
    input:
        villages=quilt_tables(PLAN.quilt_villages),
    output:
        tables("quilts", "quilts_random_graphs", "quilts_formation", "quilts_measurement_error"),
        figures("quilts", "quilts_simulations"),
    log:
        log_of("quilt_simulations"),
    benchmark:
        timing_of("quilt_simulations")
    conda:
        ENV
    resources:
        **needs("quilt_simulations"),
    params:
        script=script("quilts/simulations"),
        draws=CONFIG.quilts.draws,
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --draws {params.draws:q}"
        " --seed {params.seed:q} --destination {params.destination:q}"


rule quilt_theory:
    """Count and draw transitively critical graphs and social quilts."""
    output:
        tables("quilts", "quilts_critical_counts"),
        figures("quilts", "quilts_critical_m2", "quilts_critical_m3"),
    log:
        log_of("quilt_theory"),
    benchmark:
        timing_of("quilt_theory")
    conda:
        ENV
    resources:
        **needs("quilt_theory"),
    params:
        script=script("quilts/theory"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --destination {params.destination:q}"
