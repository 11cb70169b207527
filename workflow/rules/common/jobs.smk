# What all rules share. One whose action is `script(...)` gets its log, benchmark, environment and
# resources here, and reruns when its recipe changes (docs/workflow.md).

import re
import shlex
from collections import namedtuple

from snakemake.io import IOFile, apply_wildcards, is_flagged
from snakemake.iocontainers import Wildcards
from snakemake.settings.enums import RerunTrigger
from snakemake.settings.types import DeploymentMethod

from mfdiffusion.config.text import read_yaml
from mfdiffusion.core.job import encode
from mfdiffusion.core.layout import PACKAGE
from mfdiffusion.core.records import read_record, record_path
from mfdiffusion.provenance.code import code_fingerprint
from mfdiffusion.provenance.recipe import digest, make_recipe, raw_checksum

MEASURED = read_yaml(ROOT / "workflow" / "resources.yaml")
SCRIPT_COMMAND = re.compile(r"\{params\.launch\}/(\S+) <<<")
Job = namedtuple("Job", "values recipe record")


def script(name):
    """Runs scripts/<name>.py, whose `main` takes inputs, outputs, params and wildcards by name."""
    return f"{{params.launch}}/{name}.py <<< {{params.job:q}}"


def equip(name, declared, script_file):
    """Add to a rule the directives that would be the same in all."""
    inputs, params = declared.input, dict(declared.params[1] if declared.params else {})
    outputs = flatten([*declared.output.paths, *declared.output.kwpaths.values()])
    label = Path(name, *re.findall(r"\{\w+\}", outputs[0]))
    memory, minutes, seconds = MEASURED[name]

    @cache
    def describe(wildcard_items):
        wildcards = Wildcards(fromdict=dict(wildcard_items))
        return describe_job(name, script_file, inputs, outputs, params, wildcards)

    def job(wildcards):
        return describe(tuple(wildcards.items()))

    def watch(wildcards):
        if workflow.is_main_process:
            start_run()
            rerun_if_stale(job(wildcards))
        return []

    def described(wildcards, input, output, threads):
        files = {key: flatten([value]) for key, value in [*input.items(), *output.items()]}
        values = {**wildcards, **files, **job(wildcards).values}
        values |= {"threads": threads, "record": job(wildcards).record}
        log = apply_wildcards(result(f"logs/{label}.log"), wildcards)
        return encode(dict(results=RESULTS, log=log, values=values))

    positional, named = (inputs.paths, inputs.kwpaths) if inputs else ((), {})
    for directive in (
        workflow.input(*positional, watch, **named),
        workflow.params(
            recipe=lambda wildcards: job(wildcards).recipe, launch=launch, job=described
        ),
        workflow.log(result(f"logs/{label}.log")),
        workflow.benchmark(result(f"benchmarks/{label}.tsv")),
        workflow.conda(str(ROOT / "envs" / "mfdiffusion.yaml")),
        workflow.priority(seconds),  # Long jobs first, so that none is left to run alone.
        workflow.resources(
            mem_mb=lambda wildcards, attempt: memory * 2 ** (attempt - 1),
            runtime=lambda wildcards, attempt: minutes * 2 ** (attempt - 1),
        ),
    ):
        directive(declared)


def describe_job(name, script_file, inputs, outputs, params, wildcards):
    def files(item):
        if callable(item):
            return flatten([item(wildcards)])
        return [apply_wildcards(f, wildcards) if "{" in f else f for f in flatten([item])]

    values = {"origin": PLAN.data.origin, "destination": PLAN.destination}
    values |= {key: value(wildcards) if callable(value) else value for key, value in params.items()}
    items = [*inputs.paths, *inputs.kwpaths.values()] if inputs else []
    read = [file for item in items for file in files(item)]
    given = {str(file): raw_checksum(str(file)) for file in read if is_flagged(file, "ancient")}
    made = [in_results(file) for file in read if file not in given]
    recipe = make_recipe(code_fingerprint(ROOT / "scripts" / script_file), values, made, given)
    record = dict(rule=name, script=f"scripts/{script_file}", recipe=digest(recipe), inputs=made)
    return Job(
        values, recipe, record | dict(raw=given, outputs=list(map(in_results, files(outputs))))
    )


def rerun_if_stale(job):
    """Snakemake sees a changed recipe only if it remembers the job, and only its own last run."""
    first = job.record["outputs"][0]
    if read_record(record_path(RESULTS, first)).get("recipe") == job.record["recipe"]:
        return
    remembered = workflow.persistence.params(IOFile(result(first)))
    noticed = remembered and repr(job.recipe) not in remembered
    if not (noticed and RerunTrigger.PARAMS in workflow.rerun_triggers):
        workflow.dag.forcefiles.add(result(first))


def launch(wildcards, output):
    """Snakemake keeps a param that takes `output` out of its comparison, so paths can move."""
    in_conda = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    python = "python" if in_conda else sys.executable
    return shlex.join([python, "-P", str(PACKAGE / "core" / "launch.py"), str(ROOT / "scripts")])


def in_results(file):
    return file.removeprefix(f"{RESULTS}/")


def flatten(items):
    nested = (flatten(item) if isinstance(item, list | tuple) else [item] for item in items)
    return [str(file) if isinstance(file, Path) else file for part in nested for file in part]


def equipping(add_rule):
    """Snakemake has no defaults for directives, so each rule passes through here as it is read."""

    def rule(name=None, **place):
        def add(declared):
            if (command := SCRIPT_COMMAND.match(declared.shellcmd or "")) and not declared.log:
                equip(name, declared, command[1])
            return add_rule(name=name, **place)(declared)

        return add

    return rule


workflow.rule = equipping(workflow.rule)
