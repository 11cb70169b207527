# Social Capital and Social Quilts, from the raw survey files.


rule synthetic_survey:
    """Make up a survey in the layout of Raw_csv."""
    output:
        out=result(f"raw/{quilt_files.ARCHIVE}"),
    params:
        seed=CONFIG.seed,
    shell:
        script("data/synthetic_survey")


rule quilt_village:
    """Read one village's survey files, and count their odd records."""
    input:
        raw(raw_inputs.quilt_files),
    output:
        out=quilt_tables(["{village}"]),
    shell:
        script("data/quilt_village")


rule quilt_support:
    """Measure support and clustering, and describe the data."""
    input:
        villages=quilt_tables(PLAN.quilt_villages),
    output:
        tables("quilts", "quilts_table1", "quilts_table2", "quilts_support_by_village"),
        tables("quilts", "quilts_support_pooled", "quilts_private_layers"),
        tables("quilts", "quilts_data_quality", "quilts_nominations"),
        tables("quilts", "quilts_comparisons", "quilts_linked_test"),
        figures("quilts", "quilts_figure5", "quilts_figure6", "quilts_figure7"),
        figures("quilts", "quilts_pairs_inverse_support", "quilts_pairs_clustering"),
        figures("quilts", "quilts_nominations_by_question", "quilts_degrees"),
    shell:
        script("quilts/support")


rule quilt_covariates:
    """Relate support to traits, and fit the random graph model."""
    input:
        villages=quilt_tables(PLAN.quilt_villages),
    output:
        tables("quilts", "quilts_table3", "quilts_table4", "quilts_table5"),
        tables("quilts", "quilts_by_age", "quilts_households", "quilts_random_graph"),
        tables("quilts", "quilts_table4_hedonic", "quilts_table5_subsample"),
        tables("quilts", "quilts_random_graph_pairs"),
        figures("quilts", "quilts_random_graph_intervals"),
    shell:
        script("quilts/covariates")


rule quilt_simulations:
    """Simulate support in random graphs, in formation and under measurement error."""
    input:
        villages=quilt_tables(PLAN.quilt_villages),
    output:
        tables("quilts", "quilts_random_graphs", "quilts_formation", "quilts_measurement_error"),
        figures("quilts", "quilts_simulations"),
    params:
        draws=CONFIG.quilts.draws,
        seed=CONFIG.seed,
    shell:
        script("quilts/simulations")


rule quilt_theory:
    """Count and draw transitively critical graphs and social quilts."""
    output:
        tables("quilts", "quilts_critical_counts"),
        figures("quilts", "quilts_critical_m2", "quilts_critical_m3"),
    shell:
        script("quilts/theory")
