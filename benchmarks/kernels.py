"""The published sweeps on one core, beside the plain compiled simulator and CyNetDiff.

Usage: python benchmarks/kernels.py DATA_DIR

The baselines run on a random sample of grid points, and are scaled to the whole grid. They only
simulate; the kernels' times include the moments and preparing the villages.
"""

import array
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from common import machine, print_header, print_row, seconds, use_cores
from cynetdiff.models import IndependentCascadeModel
from sweep import DRAWS, karnataka, sweep_seconds

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.setting import Setting, logistic, make_settings

SAMPLED_POINTS = 20


def plain(setting: Setting, point: dict[str, float]) -> Floats:
    return np.asarray(simulate_histories(setting, point, DRAWS).takes.mean(axis=1))


def cynetdiff(setting: Setting, point: dict[str, float]) -> Floats:
    """Decisions are drawn ahead, and all who are informed are seeded again in each period."""
    graph, rng = setting.graph, np.random.default_rng(int(setting.stream))
    starts, targets = array.array("I", graph.start[:-1]), array.array("I", graph.target)
    leaders = np.flatnonzero(setting.first_told).tolist()
    decisions = rng.random((DRAWS, graph.size)) < logistic(setting.index)
    chances = np.where(decisions[:, graph.source], point["q_p"], point["q_n"]).astype(np.float32)
    take_up = np.empty(DRAWS)
    for draw in range(DRAWS):
        by_edge = array.array("f", chances[draw].tobytes())
        model = IndependentCascadeModel(starts, targets, activation_probs=by_edge, rng=rng)
        informed = leaders
        for _period in range(setting.periods - 1):
            model.set_seeds(informed)
            model.advance_model()
            informed = list(model.get_activated_nodes())
        take_up[draw] = decisions[draw, informed].sum() / graph.size
    return take_up


def compare(name: str, data: Path, baselines: list[Callable[..., Floats]]) -> None:
    villages, coefficients, analysis = karnataka(data, name)
    points, size = analysis.grid.points(), analysis.grid.size
    kernel = sweep_seconds(villages, coefficients, analysis, 7 if name == "main" else 1)
    print_row([f"{name}, {size:,} points", "kernel", f"{kernel:.2f}", 1, ""])
    settings = make_settings(villages, coefficients, analysis.process, 1)
    rows = np.random.default_rng(0).choice(size, SAMPLED_POINTS, replace=False)
    sample = [{key: values[row] for key, values in points.items()} for row in rows]
    for baseline in baselines:
        baseline(settings[0], sample[0])
        shares: list[Floats] = []
        runs = (baseline(setting, point) for setting in settings for point in sample)
        whole = seconds(partial(shares.extend, runs)) * size / SAMPLED_POINTS
        label = f"{baseline.__name__}, from {SAMPLED_POINTS} points"
        print_row(["", label, f"{whole:.0f}", f"{whole / kernel:.0f}", f"{np.mean(shares):.3f}"])


if __name__ == "__main__":
    use_cores(1)
    print(f"{machine()}; one core; 43 villages, {DRAWS} draws.")
    print_header("sweep", "simulator", "seconds", "times the kernel's", "mean take-up")
    compare("main", Path(sys.argv[1]), [plain, cynetdiff])
    compare("endorsement_eigenvector", Path(sys.argv[1]), [plain])
