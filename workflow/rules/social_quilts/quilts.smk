# Social Capital and Social Quilts, from the raw survey files.


rule synthetic_survey:
    """Make up a survey in the layout of Raw_csv."""
    input:
        recipe=recipe("synthetic_survey"),
    output:
        out=result(f"raw/{quilt_layout.ARCHIVE}"),
    log:
        result("logs/synthetic_survey.log"),
    benchmark:
        result("benchmarks/synthetic_survey.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("synthetic_survey"),
    params:
        seed=CONFIG.seed,
        results=RESULTS,
        code=fingerprint("social_quilts/synthetic_survey.py"),
    script:
        "../../../scripts/social_quilts/synthetic_survey.py"


rule quilt_village:
    """Read one village's survey files, and count their odd records."""
    input:
        raw(quilt_files),
        recipe=recipe("quilt_village"),
    output:
        out=quilt_tables(["{village}"]),
    log:
        result("logs/quilt_village/{village}.log"),
    benchmark:
        result("benchmarks/quilt_village/{village}.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("quilt_village"),
    params:
        origin=RUN.origin,
        results=RESULTS,
        code=fingerprint("social_quilts/village.py"),
    script:
        "../../../scripts/social_quilts/village.py"


rule quilt_support:
    """Measure support and clustering, and describe the data."""
    input:
        villages=quilt_tables(QUILT_VILLAGES),
        recipe=recipe("quilt_support"),
    output:
        tables("quilts", "quilts_table1", "quilts_table2", "quilts_support_by_village"),
        tables("quilts", "quilts_support_pooled", "quilts_private_layers"),
        tables("quilts", "quilts_data_quality", "quilts_nominations"),
        tables("quilts", "quilts_comparisons", "quilts_linked_test"),
        figures("quilts", "quilts_figure5", "quilts_figure6", "quilts_figure7"),
        figures("quilts", "quilts_pairs_inverse_support", "quilts_pairs_clustering"),
        figures("quilts", "quilts_nominations_by_question", "quilts_degrees"),
    log:
        result("logs/quilt_support.log"),
    benchmark:
        result("benchmarks/quilt_support.tsv")
    priority: seconds_of("quilt_support")
    conda:
        ENVIRONMENT
    resources:
        **needs("quilt_support"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("social_quilts/support.py"),
    script:
        "../../../scripts/social_quilts/support.py"


rule quilt_covariates:
    """Relate support to traits, and fit the random graph model."""
    input:
        villages=quilt_tables(QUILT_VILLAGES),
        recipe=recipe("quilt_covariates"),
    output:
        tables("quilts", "quilts_table3", "quilts_table4", "quilts_table5"),
        tables("quilts", "quilts_by_age", "quilts_households", "quilts_random_graph"),
        tables("quilts", "quilts_table4_hedonic", "quilts_table5_subsample"),
        tables("quilts", "quilts_random_graph_pairs"),
        figures("quilts", "quilts_random_graph_intervals"),
    log:
        result("logs/quilt_covariates.log"),
    benchmark:
        result("benchmarks/quilt_covariates.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("quilt_covariates"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("social_quilts/covariates.py"),
    script:
        "../../../scripts/social_quilts/covariates.py"


rule quilt_simulations:
    """Simulate support in random graphs, in formation and under measurement error."""
    input:
        villages=quilt_tables(QUILT_VILLAGES),
        recipe=recipe("quilt_simulations"),
    output:
        tables("quilts", "quilts_random_graphs", "quilts_formation", "quilts_measurement_error"),
        figures("quilts", "quilts_simulations"),
    log:
        result("logs/quilt_simulations.log"),
    benchmark:
        result("benchmarks/quilt_simulations.tsv")
    priority: seconds_of("quilt_simulations")
    conda:
        ENVIRONMENT
    resources:
        **needs("quilt_simulations"),
    params:
        draws=CONFIG.quilts.draws,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("social_quilts/simulations.py"),
    script:
        "../../../scripts/social_quilts/simulations.py"


rule quilt_theory:
    """Count and draw transitively critical graphs and social quilts."""
    input:
        recipe=recipe("quilt_theory"),
    output:
        tables("quilts", "quilts_critical_counts"),
        figures("quilts", "quilts_critical_m2", "quilts_critical_m3"),
    log:
        result("logs/quilt_theory.log"),
    benchmark:
        result("benchmarks/quilt_theory.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("quilt_theory"),
    params:
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("social_quilts/theory.py"),
    script:
        "../../../scripts/social_quilts/theory.py"
