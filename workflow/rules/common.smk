# The plan of the run, and the helpers that the rules share.

import os
import shlex
import sys
import time
from functools import cache
from pathlib import Path

# A checkout runs its own library, installed or not.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if (SOURCE / "mfdiffusion").is_dir():
    sys.path.insert(0, str(SOURCE))

from mfdiffusion.config import inputs as raw_inputs
from mfdiffusion.config.checks import check_settings, check_target
from mfdiffusion.config.load import load_config, read_yaml
from mfdiffusion.config.plan import TARGET_NEEDS, Plan
from mfdiffusion.core.errors import MfdiffusionError
from mfdiffusion.core.job import encode
from mfdiffusion.core.layout import share_python_with_jobs, workflow_root
from mfdiffusion.core.lock import hold_lock
from mfdiffusion.data import bednets, karnataka
from mfdiffusion.data import quilts as quilt_files
from mfdiffusion.data.names import folder_name
from mfdiffusion.data.quilts import TABLES as QUILT_TABLES
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.provenance.code import code_fingerprint
from mfdiffusion.provenance.manifest import recorded_targets
from mfdiffusion.scorecard.published import FILES as SCORED
from mfdiffusion.scorecard.published import published_files

try:
    CONFIG = load_config(config)
    PLAN = Plan(CONFIG)
    check_settings(PLAN)
except MfdiffusionError as error:
    sys.exit(f"Error: {error}")

share_python_with_jobs()
ROOT = workflow_root()
ENV = str(ROOT / "envs" / "mfdiffusion.yaml")
RESULTS = PLAN.data.results
ORIGIN = PLAN.data.origin
DESTINATION = Destination(RESULTS, ORIGIN.kind == "synthetic")
SETTINGS = CONFIG.model_dump(mode="json", by_alias=True)
MEASURED = read_yaml(ROOT / "workflow" / "resources.yaml")
SECTIONS = {
    "scorecard": "1. Scorecard",
    "main": "2. R replication",
    "paper": "3. Diffusion of Microfinance",
    "quilts": "4. Social Quilts",
    "exact": "5. Exact moments",
    "welfare": "6. Welfare",
    "audit": "7. Audit",
    "seeding": "8. Seeding",
}
EXHIBITS = {name: [] for name in SECTIONS}
STARTED = time.time()


def result(path):
    return str(RESULTS / path)


def log_of(job):
    return result(f"logs/{job}.log")


def timing_of(job):
    return result(f"benchmarks/{job}.tsv")


def script(name):
    """The command of a script, with a fingerprint that reruns the rule when its code changes."""
    path = ROOT / "scripts" / f"{name}.py"
    launch = f"python -P -m mfdiffusion.core.launch {shlex.quote(str(path))}"
    command = cache(lambda: f"{launch} --code {code_fingerprint(path)}")
    return lambda wildcards: command()


def as_json(value):
    """A rule's slice of the config. As a function, its braces are not taken for wildcards."""
    return lambda wildcards: encode(value(wildcards) if callable(value) else value)


def needs(rule_name):
    """Memory and time from the measurements, doubled on each retry."""
    memory, minutes = MEASURED[rule_name]
    return {
        "mem_mb": lambda wildcards, attempt: memory * 2 ** (attempt - 1),
        "runtime": lambda wildcards, attempt: minutes * 2 ** (attempt - 1),
    }


def raw(parts, villages=("",)):
    return lambda wildcards: raw_inputs.village_files(PLAN, parts, villages)


def raw_village(wildcards):
    return raw_inputs.village_files(PLAN, karnataka.VILLAGE_PARTS, [wildcards.village])


def village_files(villages):
    return [
        result(f"villages/{folder_name(name)}/{table}.parquet")
        for name in villages
        for table in ("households", "edges")
    ]


def quilt_tables(villages):
    return [result(f"quilts/{name}/{table}.parquet") for name in villages for table in QUILT_TABLES]


def census_if_any(wildcards):
    return [result("census/households.parquet")] if "census" in PLAN.data.data_sets else []


def logit_of(analysis):
    return result(f"logit/{PLAN.analyses[analysis].process.outcome}.parquet")


def kernel_of(analysis):
    name = "endorsement" if "lambda" in PLAN.analyses[analysis].grid.axes else "plane"
    return result(f"kernels/{name}.txt")


def parquet_files(folder, names):
    return [result(f"{folder}/{name}.parquet") for name in names]


def simulations_of(wildcards):
    sweep = PLAN.sweep_of[wildcards.analysis]
    return [
        result(f"simulations/{sweep}/{folder_name(village)}/{chunk}.parquet")
        for village in PLAN.sample
        for chunk in range(PLAN.chunks(sweep))
    ]


def exhibit(section, folder, name, endings):
    """An exhibit's files. The first goes into the report, under its caption."""
    shown, *others = files = [result(f"{folder}{name}.{ending}") for ending in endings]
    EXHIBITS[section] += files
    caption = ROOT / "workflow" / "report" / section / f"{name}.rst"
    if not caption.exists():  # A series of figures shares one.
        caption = caption.with_stem(name.rstrip("0123456789"))
    return [report(shown, str(caption), SECTIONS[section], labels={"exhibit": name}), *others]


def tables(section, *names):
    endings = ("html", "csv", "md", "tex")
    return [file for name in names for file in exhibit(section, "tables/", name, endings)]


def figures(section, *names):
    endings = ("png", "pdf")
    return [file for name in names for file in exhibit(section, "figures/", name, endings)]


def products(name):
    estimates = [result(f"estimates/{analysis}.csv") for analysis in PLAN.analyses_of(name)]
    return EXHIBITS[name] + estimates + scorecards([name])


def scorecards(names):
    return [result(f"scorecards/{name}.csv") for name in names if name in SCORED]


def named_targets():
    """The targets on the command line. Snakemake tells them only once the rules are read."""
    asked = workflow.dag_settings.targets if workflow.dag_settings else ()
    return [] if "all" in asked else [name for name in TARGET_NEEDS if name in asked]


@cache
def covered():
    """The scorecard covers what was asked for, and what was built before on these settings."""
    wanted = named_targets() + recorded_targets(RESULTS, SETTINGS) if named_targets() else None
    return [name for name in PLAN.targets if wanted is None or name in wanted]


def target(name):
    def files(wildcards):
        or_stop(check_target, PLAN, name)
        return products(name) + ([result("manifest.json")] if name in named_targets() else [])

    return files


def everything(wildcards):
    for name in (*PLAN.targets, "all"):
        or_stop(check_target, PLAN, name)
    return [*recorded(wildcards), result("manifest.json")]


def recorded(wildcards):
    files = [file for name in covered() for file in products(name)]
    added = PLAN.analyses_of("all") if covered() == PLAN.targets else []
    files += [result(f"estimates/{analysis}.csv") for analysis in added]
    return files + (EXHIBITS["scorecard"] if scorecards(covered()) else [])


def front_page():
    """The report opens on the scorecard's summary, once there is one."""
    summary = RESULTS / "scorecard.rst"
    return str(summary.resolve() if summary.exists() else ROOT / "workflow/report/workflow.rst")


def run_record(wildcards):
    return {"data": ORIGIN.kind, "seed": CONFIG.seed, "targets": covered(), "config": SETTINGS}


def or_stop(check, *arguments):
    """Snakemake would wrap an exception in a traceback. No job has started, so leave at once."""
    try:
        check(*arguments)
    except MfdiffusionError as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def start_run():
    or_stop(hold_lock, RESULTS)
    for note in PLAN.notes(everything=not named_targets()):
        print(note, file=sys.stderr)


def repeat_error():
    """Say the cause last, where it is not buried under Snakemake's account of the job."""
    logs = [path for path in (RESULTS / "logs").rglob("*.log") if path.stat().st_mtime >= STARTED]
    for text in (path.read_text(encoding="utf-8") for path in logs):
        if text.startswith("Error: "):
            print("", text.rpartition("\ncode: ")[0], sep="\n", file=sys.stderr)
            break
