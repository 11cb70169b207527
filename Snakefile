# Rebuilds the Karnataka village network studies. The settings are in config/config.yaml.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/microfinance/common.smk"
include: "workflow/rules/social_quilts/common.smk"
include: "workflow/rules/villages.smk"
include: "workflow/rules/microfinance/data.smk"
include: "workflow/rules/moments.smk"
include: "workflow/rules/microfinance/main.smk"
include: "workflow/rules/microfinance/paper.smk"
include: "workflow/rules/social_quilts/quilts.smk"
include: "workflow/rules/exact_moments/exact.smk"
include: "workflow/rules/welfare/welfare.smk"
include: "workflow/rules/microfinance/audit.smk"
include: "workflow/rules/microfinance/likelihood.smk"
include: "workflow/rules/microfinance/seeding.smk"
include: "workflow/rules/microfinance/network.smk"
include: "workflow/rules/record.smk"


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


rule network:
    input:
        target("network"),
