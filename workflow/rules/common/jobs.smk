# The values that rules give to their directives. docs/development.md explains a rule line by line.

from inspect import signature

from mfdiffusion.pipeline.yaml_text import read_yaml
from mfdiffusion.core.json_data import to_json_data
from mfdiffusion.pipeline.code import code_fingerprint
from mfdiffusion.pipeline.memory import memory_of
from mfdiffusion.pipeline.recipe import has_changed, make_recipe, write_recipe

ENVIRONMENT = str(ROOT / "envs" / "mfdiffusion.yaml")
MEASURED = read_yaml(ROOT / "workflow" / "resources.yaml")
# The rules by name. Filled at the end of the Snakefile, so with an importing workflow's overrides.
DECLARED = {}


def needs(name):
    """What a rule asks of a cluster. Each retry doubles it."""
    _, minutes, _ = MEASURED[name]
    return {
        "mem_mb": lambda wildcards, attempt: memory(name) * 2 ** (attempt - 1),
        "runtime": lambda wildcards, attempt: minutes * 2 ** (attempt - 1),
    }


@cache
def memory(name):
    """Looked up once the rule is declared, since its fingerprint names its script."""
    return memory_of(name, getattr(DECLARED[name].params.get("code"), "script", None), MEASURED)


def seconds_of(name):
    """As a priority, this starts long jobs first, so that none is left to run alone at the end."""
    return MEASURED[name][2]


def fingerprint(script):
    """Of a script and the library code that it imports, which Snakemake does not look at."""

    def digest(wildcards):
        return code_fingerprint(digest.script)

    digest.script = ROOT / "scripts" / script
    return digest


def as_param(value):
    """A param as lists and dictionaries, which Snakemake compares and shows. The result is a
    function, so that braces in a village's name are not taken for wildcards."""
    return lambda wildcards: to_json_data(value(wildcards) if callable(value) else value)


def recipe(name):
    """The input that reruns a job whose raw files, settings or code have other content."""
    DECLARED[name] = None

    def file(wildcards):
        if is_real_run():
            start_run()
        declared = DECLARED[name]
        inputs = [item for item in declared.input if item is not declared.input.recipe]
        files = fill_in(inputs, wildcards)
        planned = make_recipe(
            name,
            RESULTS,
            first_output=fill_in(declared.output[:1], wildcards)[0],
            params=params_of(declared, wildcards),
            made=[file for file in files if file not in RAW_FILES],
            raw=[file for file in files if file in RAW_FILES],
        )
        changed = has_changed(planned, raw_only=not reruns_on_params())
        path = str(write_recipe(planned, changed))
        return path if changed else ancient(path)

    return file


def fill_in(items, wildcards):
    """The files that these patterns and input functions name for one job."""
    files = []
    for item in items:
        if callable(item):
            files += map(str, flatten([item(wildcards)]))
        else:
            files.append(str(item).format(**wildcards))
    return files


def params_of(declared, wildcards):
    """Without those that follow from the job's files or resources."""
    params = {}
    for name, value in declared.params.items():
        if not callable(value):
            params[name] = value
        elif len(signature(value).parameters) == 1:
            params[name] = value(wildcards)
    return params


def remember_rules():
    for name in DECLARED:
        DECLARED[name] = getattr(rules, name)
