"""Running a workflow script on the job that a rule describes, as JSON on standard input."""

import dataclasses
import gc
import json
import os
import resource
import sys
import time
import traceback
import types
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import MfdiffusionError
from mfdiffusion.core.files import checksum
from mfdiffusion.core.records import record_path, write_record


def run(main: Callable[..., None]) -> None:
    """Each parameter of `main` gets the rule's input, output, param or wildcard of that name."""
    job = json.load(sys.stdin)
    results, record = Path(job["results"]), job["values"]["record"]
    kept = record_path(results, record["outputs"][0])
    started = time.perf_counter()
    gc.freeze()  # Spares the collector from scanning the imported modules, now and at exit.
    gc.enable()
    failure = ""
    try:
        kept.unlink(missing_ok=True)
        kinds = {name: kind for name, kind in main.__annotations__.items() if name != "return"}
        main(**{name: _argument(kind, job["values"][name]) for name, kind in kinds.items()})
        outputs = {name: checksum(results / name) for name in record["outputs"]}
        write_record(kept, record | {"outputs": outputs})
    except (MfdiffusionError, OSError) as error:
        failure = f"Error: {error}\n"
    except Exception:
        failure = traceback.format_exc()
    Path(job["log"]).write_text(
        f"{failure}recipe: {record['recipe']}\npython: {sys.executable}\n"
        f"seconds: {time.perf_counter() - started:.3f}\ncpu_seconds: {sum(os.times()[:4]):.2f}\n"
        f"peak_mb: {peak_mb():.0f}\n",
        encoding="utf-8",
    )
    gc.freeze()
    sys.exit(failure.rstrip() or 0)


def skip_imports(*modules: str) -> None:
    """Hide optional modules that pyarrow and numba load unasked, at 0.3 s each a job."""

    def find_spec(name: str, *_: object) -> None:
        if name in modules:
            raise ModuleNotFoundError(f"this job does without {name}", name=name)

    sys.meta_path.insert(0, types.SimpleNamespace(find_spec=find_spec))


def encode(value: Any, paths: bool = True) -> str:
    """Without `paths`, the text says what a job does and not where, so it survives a move."""

    def plain(part: Any) -> Any:
        if isinstance(part, Path):
            return str(part) if paths else None
        if hasattr(part, "model_dump"):
            return part.model_dump(mode="json", by_alias=True)
        return vars(part)

    return json.dumps(value, default=plain, separators=(",", ":"))


def decode(kind: Any, value: Any) -> Any:
    """Rebuild a value of the annotated type from parsed JSON."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if value is None:
        return None
    if origin in (types.UnionType, typing.Union):
        return decode(parts[0], value)
    if origin in (tuple, list):
        return origin(decode(parts[0], item) for item in value)
    if origin is dict:
        return {key: decode(parts[1], item) for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        return kind(**{name: decode(hints[name], item) for name, item in value.items()})
    return kind(value) if kind in (Path, int) else value


def peak_mb(status: Path = Path("/proc/self/status")) -> float:
    # On Linux getrusage starts from the size of the parent process; /proc does not.
    try:
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def _argument(kind: Any, value: Any) -> Any:
    """Files arrive as lists, of which an optional file's may be empty."""
    if kind in (Path, Path | None) and isinstance(value, list):
        value = value[0] if value else None
    return decode(kind, value)
