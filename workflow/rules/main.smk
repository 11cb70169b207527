# The exhibits of the R replication.


rule network_exhibits:
    """Draw the first village, and tabulate distances to leaders."""
    input:
        villages=village_files(PLAN.sample),
    output:
        figures("main", "village_network"),
        tables("main", "network_statistics"),
    log:
        log_of("network_exhibits"),
    benchmark:
        timing_of("network_exhibits")
    conda:
        ENV
    resources:
        **needs("network_exhibits"),
    params:
        script=script("main/network_exhibits"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --villages {input.villages:q}"
        " --destination {params.destination:q}"


rule main_tables:
    """Tabulate the leaders' logit and the estimates."""
    input:
        logit=logit_of("main"),
        surface=result("surfaces/main.parquet"),
        draws=result("bootstrap/main.parquet"),
    output:
        tables("main", "logit", "main_estimates"),
    log:
        log_of("main_tables"),
    benchmark:
        timing_of("main_tables")
    conda:
        ENV
    resources:
        **needs("main_tables"),
    params:
        script=script("main/tables"),
        origin=as_json(ORIGIN),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --logit {input.logit:q} --surface {input.surface:q}"
        " --draws {input.draws:q} --origin {params.origin:q} --destination {params.destination:q}"


rule main_figures:
    """Draw the criterion and the bootstrap."""
    input:
        surface=result("surfaces/main.parquet"),
        draws=result("bootstrap/main.parquet"),
    output:
        figures("main", "criterion_surface"),
        figures("main", *(f"bootstrap_{name}" for name in PLAN.analyses["main"].grid.parameters)),
    log:
        log_of("main_figures"),
    benchmark:
        timing_of("main_figures")
    conda:
        ENV
    resources:
        **needs("main_figures"),
    params:
        script=script("main/figures"),
        destination=as_json(DESTINATION),
    shell:
        "{params.script} --log {log:q} --surface {input.surface:q} --draws {input.draws:q}"
        " --destination {params.destination:q}"
