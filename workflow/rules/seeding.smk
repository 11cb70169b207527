# Whom a lender should tell first.


rule seeding_comparison:
    """Rank households by each strategy, and score the strategies on fresh draws."""
    input:
        kernel("plain"),
        kernel("reach"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
        surface=result("surfaces/main.parquet"),
    output:
        tables("seeding", "seeding_strategies"),
        figures("seeding", "seeding_take_up"),
        result("seeding/households.csv"),
    threads: 2
    params:
        process=PLAN.analyses["main"].process,
        plan=CONFIG.seeding,
        seed=CONFIG.seed,
    shell:
        script("seeding/compare")
