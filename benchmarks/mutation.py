"""The share of small faults in a package that its tests catch, on a seeded sample of mutants.

    python -m venv /tmp/mutation && /tmp/mutation/bin/pip install cosmic-ray
    python benchmarks/mutation.py seeding tests/seeding --size 40 --seed 1 --save before.json \\
        --tool /tmp/mutation/bin/cosmic-ray

cosmic-ray lists the mutants and applies them, in a scratch copy of the checkout. Kernels are left
out. A mutant is caught if the quick tests fail or run out of time. After adding tests, pass
`--again before.json` to try the same sample's survivors once more.
"""

import argparse
import ast
import json
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass, replace
from importlib.util import cache_from_source
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# cosmic-ray tries every operator in place of each. Most such mutants, as `a << b` for `a + b`,
# crash at once, and would flatter the tests. These are the swaps that a person might make.
LIKELY_SWAPS = re.compile(
    r"Operator_((Add|Sub)_(Add|Sub)|(Mul|Div|FloorDiv|Mod|Pow)_(Mul|Div)|Bit(And|Or)_Bit(And|Or)"
    r"|(Eq|NotEq|Lt|LtE|Gt|GtE)_(Eq|NotEq|Lt|LtE|Gt|GtE)|Is_IsNot|IsNot_Is)$"
)
# A mutant's tests may take this many times as long as the unchanged code's, and this much memory.
PATIENCE, MOST_BYTES = 4, 4 * 2**30


@dataclass(frozen=True, order=True)
class Mutant:
    """`operator` and `occurrence` are cosmic-ray's. `text` is the line, before the change."""

    file: str
    line: int
    column: int
    operator: str
    occurrence: int
    text: str
    caught: bool = False


def list_mutants(tool: str, copy: Path, package: str) -> list[Mutant]:
    files = sorted((copy / "src/mfdiffusion" / package).rglob("*.py"))
    paths = [str(file.relative_to(copy)) for file in files if "kernels" not in file.parts[-2:]]
    if not paths:
        sys.exit(f"mfdiffusion has no package {package}.")
    (copy / "mutation.toml").write_text(f"[cosmic-ray]\nmodule-path = {json.dumps(paths)}\n")
    run_tool(tool, copy, "init", "mutation.toml", "mutation.sqlite")

    sources = {path: (copy / path).read_text(encoding="utf-8") for path in paths}
    annotations = {path: annotation_spans(source) for path, source in sources.items()}
    mutants = []
    for entry in run_tool(tool, copy, "dump", "mutation.sqlite").splitlines():
        (found,) = json.loads(entry)[0]["mutations"]
        path, operator = found["module_path"], found["operator_name"]
        line, column = found["start_pos"]
        is_swap = "BinaryOperator" in operator or "ComparisonOperator" in operator
        in_annotation = any(start <= (line, column) < end for start, end in annotations[path])
        if not in_annotation and (not is_swap or LIKELY_SWAPS.search(operator)):
            text = sources[path].splitlines()[line - 1]
            mutants.append(Mutant(path, line, column, operator, found["occurrence"], text))
    return sorted(mutants)


def annotation_spans(source: str) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """The first and last place of each type annotation, where a mutant is no fault of logic."""
    spans = []
    for node in ast.walk(ast.parse(source)):
        if hint := getattr(node, "annotation", None) or getattr(node, "returns", None):
            spans.append(((hint.lineno, hint.col_offset), (hint.end_lineno, hint.end_col_offset)))
    return spans


def draw_sample(mutants: list[Mutant], size: int, seed: int) -> list[Mutant]:
    """Places in the code at random, and one mutant at each."""
    by_place: dict[tuple[str, int, int], list[Mutant]] = {}
    for mutant in mutants:
        by_place.setdefault((mutant.file, mutant.line, mutant.column), []).append(mutant)
    rng = random.Random(seed)
    places = rng.sample(list(by_place), min(size, len(by_place)))
    print(f"{len(places)} of {len(by_place)} places, with seed {seed}.")
    return sorted(rng.choice(by_place[place]) for place in places)


def earlier_sample(mutants: list[Mutant], saved: Path) -> list[Mutant]:
    """A saved sample, without the survivors whose place in the code has changed."""
    sample = []
    for old in (Mutant(**fields) for fields in json.loads(saved.read_text())):
        if old.caught or old in mutants:
            sample.append(old)
        else:
            print(f"Left out, as its line has changed or moved: {old.file}: {old.text.strip()}")
    return sample


def try_mutant(tool: str, copy: Path, mutant: Mutant, tests: list[str], limit: float) -> Mutant:
    file = copy / mutant.file
    original = file.read_bytes()
    run_tool(tool, copy, "apply", mutant.file, mutant.operator, str(mutant.occurrence))
    changed = file.read_text(encoding="utf-8").splitlines()[mutant.line - 1]
    # Python would take the old bytecode for a file of the same size and second.
    bytecode = Path(cache_from_source(str(file)))
    bytecode.unlink(missing_ok=True)
    caught = not tests_pass(copy, tests, limit)
    file.write_bytes(original)
    bytecode.unlink(missing_ok=True)
    if not caught:
        print(f"Survived: {mutant.file}:{mutant.line} ({mutant.operator})")
        print(f"  - {mutant.text.strip()}\n  + {changed.strip()}", flush=True)
    return replace(mutant, caught=caught)


def tests_pass(copy: Path, tests: list[str], limit: float | None, quietly: bool = True) -> bool:
    process = subprocess.Popen(
        [sys.executable, "-m", "pytest", "-x", "-q", "--tb=line", "-m", "not slow", *tests],
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy / "src")},
        stdout=subprocess.DEVNULL if quietly else None,
        stderr=subprocess.STDOUT,
        start_new_session=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES)),
    )
    try:
        return process.wait(limit) == 0
    except subprocess.TimeoutExpired:
        print("The tests ran out of time on a mutant, which counts as caught.", flush=True)
        return False
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def run_tool(tool: str, copy: Path, *words: str) -> str:
    return subprocess.check_output([tool, *words], cwd=copy, text=True)


def copy_checkout(copy: Path) -> None:
    """All that git tracks or would track, with the edits that are not yet committed."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("package", help="a folder of mfdiffusion, as seeding or inference/moments")
    parser.add_argument("tests", nargs="+", help="the tests that bear on it, quickest first")
    parser.add_argument("--size", type=int, default=40, help="the number of mutants")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--save", type=Path, help="write the sample and its results to this file")
    parser.add_argument("--again", type=Path, help="try the survivors of a saved sample")
    parser.add_argument("--tool", default="cosmic-ray", help="where cosmic-ray's command is")
    options = parser.parse_args()
    if shutil.which(options.tool) is None:
        sys.exit(f"{options.tool}: no such command. See --help for how to install it.")
    tool = os.path.abspath(shutil.which(options.tool))

    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        copy_checkout(copy)
        mutants = list_mutants(tool, copy, options.package)
        if options.again:
            sample = earlier_sample(mutants, options.again)
        else:
            sample = draw_sample(mutants, options.size, options.seed)
        started = time.perf_counter()
        if not tests_pass(copy, options.tests, None, quietly=False):
            sys.exit("The tests fail without any mutant.")
        limit = 30 + PATIENCE * (time.perf_counter() - started)
        results = [
            mutant if mutant.caught else try_mutant(tool, copy, mutant, options.tests, limit)
            for mutant in sample
        ]
    if options.save:
        options.save.write_text(json.dumps([asdict(mutant) for mutant in results], indent=1))
    caught = sum(mutant.caught for mutant in results)
    print(f"{options.package}: the tests caught {caught} of {len(results)} mutants.")


if __name__ == "__main__":
    main()
