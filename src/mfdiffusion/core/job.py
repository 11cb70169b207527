"""The command line of a workflow script, derived from the signature of its `main`."""

import argparse
import dataclasses
import gc
import inspect
import json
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


def run(main: Callable[..., None]) -> None:
    """Call `main` with one flag for each parameter. Records and tuples arrive as JSON."""
    arguments = vars(_parser(main).parse_args())
    log, code = arguments.pop("log"), arguments.pop("code")
    started = time.perf_counter()
    gc.freeze()  # Spares the collector from scanning the imported modules, now and at exit.
    gc.enable()
    failure = ""
    try:
        main(**arguments)
    except (MfdiffusionError, OSError) as error:
        failure = f"Error: {error}\n"
    except Exception:
        failure = traceback.format_exc()
    if log:
        seconds = time.perf_counter() - started
        log.write_text(
            f"{failure}code: {code}\nseconds: {seconds:.3f}\npeak_mb: {_peak_mb():.0f}\n",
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


def encode(value: Any) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def decode(kind: Any, value: Any) -> Any:
    """Rebuild a value of the annotated type from parsed JSON."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if value is None:
        return None
    if origin in (types.UnionType, typing.Union):
        return decode(parts[0], value)
    if origin is tuple:
        return tuple(decode(parts[0], item) for item in value)
    if origin is dict:
        return {key: decode(parts[1], item) for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        return kind(**{name: decode(hints[name], item) for name, item in value.items()})
    return Path(value) if kind is Path else value


def _plain(value: Any) -> Any:
    return str(value) if isinstance(value, Path) else dataclasses.asdict(value)


def _parser(main: Callable[..., None]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=sys.modules[main.__module__].__doc__)
    parser.add_argument("--log", type=Path, help="where to record errors, time and memory")
    parser.add_argument("--code", default="", help="fingerprint of the code, for the log")
    for name, parameter in inspect.signature(main).parameters.items():
        flag, kind = "--" + name.replace("_", "-"), parameter.annotation
        if kind == list[Path]:
            parser.add_argument(flag, type=Path, nargs="*", default=[])
        elif kind == Path | None:
            parser.add_argument(flag, type=Path, nargs="?")
        elif kind in (Path, str, int):
            parser.add_argument(flag, type=kind, required=True)
        else:
            parser.add_argument(flag, type=_from_json(kind), required=True, metavar="JSON")
    return parser


def _from_json(kind: Any) -> Callable[[str], Any]:
    return lambda text: decode(kind, json.loads(text))


def _peak_mb() -> float:
    # On Linux getrusage starts from the size of the parent process; /proc does not.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
