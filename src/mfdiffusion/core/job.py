"""Running a workflow script's `main` on the job that Snakemake's `script:` directive describes."""

import dataclasses
import gc
import json
import os
import resource
import shutil
import signal
import sys
import tempfile
import time
import traceback
import types
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import ConfigError, MfdiffusionError
from mfdiffusion.core.files import atomic, checksum
from mfdiffusion.core.json_data import from_json_data, to_json_data
from mfdiffusion.core.records import Record, record_path, result_name, write_record

# Every rule has these params. They serve the job's record, and are not its settings.
BOOKKEEPING = ("code", "results")

# A job's imports make no garbage, so the collector rests from here until `run`.
if "snakemake" in vars(sys.modules["__main__"]):
    gc.disable()


def run(main: Callable[..., None]) -> None:
    """Give each parameter of `main` the rule's input, output, param or wildcard of that name.

    `main` may also ask for `threads`, and for `record`, the job's own record.
    """
    script_globals = vars(sys.modules[main.__module__])
    if "snakemake" not in script_globals:
        sys.exit("Error: Snakemake runs this script. See docs/workflow.md on rerunning one job.")
    job, script = script_globals["snakemake"], Path(script_globals["__file__"])
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for a kernel to return.
    gc.freeze()  # Spares the collector from scanning the imported modules, now and at exit.
    gc.enable()
    started, failure = time.perf_counter(), ""
    try:
        _run_and_record(main, job, script)
    except (MfdiffusionError, OSError) as error:
        failure = f"Error: {error}\n"
    except Exception:
        failure = traceback.format_exc()
    Path(job.log[0]).write_text(
        f"{failure}script: {script}\npython: {sys.executable}\n"
        f"seconds: {time.perf_counter() - started:.3f}\ncpu_seconds: {sum(os.times()[:4]):.2f}\n"
        f"peak_mb: {peak_mb() + _usage_mb(resource.RUSAGE_CHILDREN):.0f}\n",
        encoding="utf-8",
    )
    gc.freeze()
    sys.exit(failure.rstrip() or 0)


def skip_imports(*modules: str) -> None:
    """Hide optional modules that a library loads unasked. pyarrow spends 0.3 s a job on pandas."""

    def find_spec(name: str, *_: object) -> None:
        if name in modules:
            raise ModuleNotFoundError(f"this job does without {name}", name=name)

    sys.meta_path.insert(0, types.SimpleNamespace(find_spec=find_spec))


def peak_mb(status: Path = Path("/proc/self/status")) -> float:
    """The most memory that this process has held."""
    # On Linux getrusage starts from the size of the parent process; /proc does not.
    try:
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        return _usage_mb(resource.RUSAGE_SELF)


def _usage_mb(whose: int) -> float:
    """The peak of this process, or of its largest child. The kernels' compiler is such a child."""
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(whose).ru_maxrss / unit


def _run_and_record(main: Callable[..., None], job: Any, script: Path) -> None:
    results, outputs = Path(job.params.results), [Path(file) for file in job.output]
    kept = record_path(results, result_name(results, outputs[0]))
    kept.unlink(missing_ok=True)
    record = _describe(job, script, results)
    arguments = _arguments(main, job, record)
    if "destination" in arguments:
        # Exhibits are written by name. Only those that the rule declares leave this folder.
        with tempfile.TemporaryDirectory() as scratch:
            destination = dataclasses.replace(arguments["destination"], folder=Path(scratch))
            main(**arguments | {"destination": destination})
            _deliver(Path(scratch), outputs, job.rule)
    else:
        main(**arguments)
    written = {result_name(results, file): checksum(file) for file in outputs}
    write_record(kept, record | {"outputs": written})


def _describe(job: Any, script: Path, results: Path) -> Record:
    """The record of what this job really reads, whatever another workflow has overridden."""
    recipe_file = job.input.get("recipe")
    recipe = json.loads(Path(recipe_file).read_bytes()) if recipe_file else {"raw": {}}
    made, raw = [], {}
    for file in job.input:
        if file in recipe["raw"]:
            raw[file] = recipe["raw"][file]
        elif file == recipe_file:
            continue
        elif Path(file).is_relative_to(results):
            made.append(result_name(results, Path(file)))
        else:
            raw[file] = checksum(Path(file))
    settings = {name: value for name, value in job.params.items() if name not in BOOKKEEPING}
    return {
        "rule": job.rule,
        "script": _from_scripts_folder(script),
        "settings": to_json_data(dict(job.wildcards.items()) | settings, paths=False),
        "recipe": recipe.get("digest"),
        "inputs": made,
        "raw": raw,
    }


def _from_scripts_folder(script: Path) -> str:
    """The script's path in the checkout. One of another workflow's gives its last three parts."""
    parts = script.parts
    first = max((at for at, part in enumerate(parts) if part == "scripts"), default=-3)
    return Path(*parts[first:]).as_posix()


def _arguments(main: Callable[..., None], job: Any, record: Record) -> dict[str, Any]:
    values = {"threads": job.threads, "record": record}
    values |= dict(job.wildcards.items())
    for name, files in [*job.input.items(), *job.output.items()]:
        values[name] = [files] if isinstance(files, str) else list(files)
    values |= dict(job.params.items())
    arguments = {}
    for name, kind in main.__annotations__.items():
        if name == "return":
            continue
        if name not in values:
            raise ConfigError(
                f"rule {job.rule}: {record['script']} needs an input, output or param "
                f"named {name!r}."
            )
        value = values[name]
        if kind in (Path, Path | None) and isinstance(value, list):
            value = value[0] if value else None  # The list of an optional file may be empty.
        arguments[name] = from_json_data(kind, value)
    return arguments


def _deliver(scratch: Path, outputs: Sequence[Path], rule: str) -> None:
    """Move to each declared output the scratch file whose path ends most like it."""
    by_name: dict[str, list[Path]] = {}
    for file in sorted(scratch.rglob("*.*")):
        by_name.setdefault(file.name, []).append(file)
    for output in outputs:
        if output.exists():  # The script was given this path, and wrote it there.
            continue
        if output.name not in by_name:
            raise ConfigError(
                f"rule {rule}: its script writes no {output.name}. An exhibit can go to any "
                f"folder, but keeps its name: {', '.join(by_name)}."
            )
        source = max(by_name[output.name], key=lambda file: _shared_ending(file, output))
        with atomic(output) as partial:
            shutil.copyfile(source, partial)


def _shared_ending(first: Path, second: Path) -> int:
    """How many of the paths' last parts are the same."""
    shared = 0
    for own, other in zip(reversed(first.parts), reversed(second.parts), strict=False):
        if own != other:
            break
        shared += 1
    return shared
