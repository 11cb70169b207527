# Whom a lender should tell first.


rule seeding_comparison:
    """Rank households by each strategy, and score the strategies on fresh draws."""
    input:
        kernel("plain"),
        kernel("reach"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
        surface=result("surfaces/main.parquet"),
        draws=parquet_files("draws", ["main", "likelihood"]),
        checks=[result("tables/checks.csv"), result("tables/likelihood_checks.csv")],
    output:
        tables("seeding", "seeding_strategies", "seeding_models"),
        figures("seeding", "seeding_take_up", "seeding_network"),
        result("seeding/households.csv"),
    threads: 2
    params:
        process=PLAN.analyses["main"].process,
        plan=CONFIG.seeding,
        seed=CONFIG.seed,
    shell:
        script("seeding/compare")
