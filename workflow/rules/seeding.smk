# Whom a lender should tell first.


rule seeding_comparison:
    """Rank households by each strategy, and score the strategies on fresh draws."""
    input:
        result("kernels/plain.txt"),
        result("kernels/reach.txt"),
        villages=village_files(PLAN.sample),
        logit=logit_of("main"),
        surface=result("surfaces/main.parquet"),
    output:
        tables("seeding", "seeding_strategies"),
        figures("seeding", "seeding_take_up"),
        result("seeding/households.csv"),
    log:
        log_of("seeding_comparison"),
    benchmark:
        timing_of("seeding_comparison")
    conda:
        ENV
    threads: 2
    resources:
        **needs("seeding_comparison"),
    params:
        script=script("seeding/compare"),
        process=as_json(PLAN.analyses["main"].process),
        plan=as_json(SETTINGS["seeding"]),
        seed=CONFIG.seed,
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q} --logit {input.logit:q}"
        " --surface {input.surface:q} --process {params.process:q} --plan {params.plan:q}"
        " --seed {params.seed:q} --destination {params.destination:q} --threads {threads}"
