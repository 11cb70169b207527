# Rebuilds the Karnataka village network studies. The settings are in config/config.yaml.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/estimation.smk"
include: "workflow/rules/main.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/quilts.smk"
include: "workflow/rules/exact.smk"
include: "workflow/rules/welfare.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/likelihood.smk"
include: "workflow/rules/seeding.smk"
include: "workflow/rules/scorecard.smk"


remember_rules()


report: front_page()


onstart:
    start_run()


onerror:
    repeat_error()


rule all:
    default_target: True
    input:
        everything,


rule main:
    input:
        target("main"),


rule paper:
    input:
        target("paper"),


rule quilts:
    input:
        target("quilts"),


rule exact:
    input:
        target("exact"),


rule welfare:
    input:
        target("welfare"),


rule audit:
    input:
        target("audit"),


rule likelihood:
    input:
        target("likelihood"),


rule seeding:
    input:
        target("seeding"),
