"""Whether any verdict changes with the seed. It exits with 1 if one does.

Usage: python benchmarks/seeds.py DATA_DIR FOLDER [SEED ...]

The seeds default to 1 to 5. They take turns in one results folder, so Snakemake rebuilds only what
depends on the seed. Each seed's tables are then kept in FOLDER, and a later call judges them again
without simulating. Delete them after changing anything but a claim or its rule.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from common import print_header, print_row

from mfdiffusion.core.layout import workflow_root
from mfdiffusion.reporting.claims.judging import judge
from mfdiffusion.reporting.results import Results
from mfdiffusion.studies.registry import CLAIMS

# The claims of quilts and welfare rest on no random draws.
TARGETS = ("main", "paper", "exact")
# No claim uses these two analyses. With these weights they share another's sweep.
SPARED = {
    name: {"teller_weights": "eigenvector"} for name in ("endorsement_degree", "endorsement_equal")
}


def build(data: Path, folder: Path, seed: int, kept: Path) -> None:
    settings = {"data_dir": str(data), "results_dir": "results", "seed": seed, "analyses": SPARED}
    (folder / "settings.json").write_text(json.dumps(settings))
    words = [sys.executable, "-m", "snakemake", *TARGETS, "-s", workflow_root() / "Snakefile"]
    words += ["--cores", "1", "--configfile", "settings.json"]
    with open(folder / f"seed-{seed}.log", "w") as log:
        subprocess.run(words, cwd=folder, check=True, stdout=log, stderr=log)
    shutil.copytree(folder / "results" / "tables", kept / "tables", dirs_exist_ok=True)
    shutil.copy(folder / "results" / "scorecard.csv", kept)


def verdicts(data: Path, folder: Path, seed: int) -> dict[str, str]:
    """By claim: the verdict and, in brackets, that of the headline reading."""
    kept = folder / f"seed-{seed}"
    if not (kept / "scorecard.csv").exists():
        build(data, folder, seed, kept)
    files = frozenset(file.relative_to(kept).as_posix() for file in kept.rglob("*.csv"))
    found = {}
    for row in judge(CLAIMS, Results(kept, files), dict.fromkeys(TARGETS, "")):
        headline = f" ({row['headline_verdict']})" if row["headline_verdict"] else ""
        found[row["claim"]] = row["verdict"] + headline
    return found


if __name__ == "__main__":
    data, folder = (Path(word).resolve() for word in sys.argv[1:3])
    folder.mkdir(parents=True, exist_ok=True)
    seeds = [int(word) for word in sys.argv[3:]] or [1, 2, 3, 4, 5]
    by_seed = [verdicts(data, folder, seed) for seed in seeds]
    print_header("claim", *(f"seed {seed}" for seed in seeds))
    for claim in by_seed[0]:
        print_row([claim, *(found[claim] for found in by_seed)])
    changed = [claim for claim in by_seed[0] if len({found[claim] for found in by_seed}) > 1]
    print(f"\n{len(changed)} of {len(by_seed[0])} verdicts change with the seed.")
    sys.exit(1 if changed else 0)
