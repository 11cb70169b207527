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


rule lottery_power:
    """Simulate lotteries of whom to tell, and count how often they find the effect of a neighbour."""
    input:
        kernel("plain"),
        villages=village_files(RUN.sample),
        logit=logit_of("main"),
        surface=result("surfaces/main.parquet"),
        recipe=recipe("lottery_power"),
    output:
        tables("seeding", "seeding_power"),
        figures("seeding", "seeding_power_curves"),
    log:
        result("logs/lottery_power.log"),
    benchmark:
        result("benchmarks/lottery_power.tsv")
    conda:
        ENVIRONMENT
    resources:
        **needs("lottery_power"),
    params:
        options=as_param(PLAN.analyses["main"].options),
        told=as_param(CONFIG.lottery.told),
        data_sets=CONFIG.lottery.data_sets,
        seed=CONFIG.seed,
        destination=PLAN.destination,
        results=RESULTS,
        code=fingerprint("microfinance/seeding/lottery_power.py"),
    script:
        "../../../scripts/microfinance/seeding/lottery_power.py"
