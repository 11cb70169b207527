# Whom a lender should tell first.


rule seeding_comparison:
    """Rank households by each strategy, and score the strategies on fresh draws."""
    input:
        kernel("plain"),
        kernel("reach"),
        villages=village_files(RUN.sample),
        logit=logit_of("main"),
        surface=main_search("surfaces"),
        draws=parquet_files("draws", ["main", "likelihood"]),
        checks=[result("tables/checks.csv"), result("tables/likelihood_checks.csv")],
        recipe=recipe("seeding_comparison"),
    output:
        tables("seeding", "seeding_strategies", "seeding_models"),
        figures("seeding", "seeding_take_up", "seeding_network"),
        result("seeding/households.csv"),
    log:
        result("logs/seeding_comparison.log"),
    benchmark:
        result("benchmarks/seeding_comparison.tsv")
    priority: seconds_of("seeding_comparison")
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        **needs("seeding_comparison"),
    params:
        options=as_param(PLAN.analyses["main"].options),
        plan=as_param(CONFIG.seeding),
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/seeding/compare.py"),
    script:
        "../../../scripts/microfinance/seeding/compare.py"
