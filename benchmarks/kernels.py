"""The published sweeps on one core, beside the plain compiled simulator and CyNetDiff.

Usage: python benchmarks/kernels.py DATA_DIR

The contestants take turns village by village, so that a drift in the machine's speed hits all
alike. In each round the baselines run on another random sample of grid points, and are scaled to
the whole grid. They only simulate; the kernels' times include the moments and preparing the
villages. The figures are the median and the range over the rounds.
"""

import array
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from common import machine, print_header, print_row, seconds, use_cores
from cynetdiff.models import IndependentCascadeModel
from sweep import DRAWS, karnataka, sweep

from mfdiffusion.core.arrays import Floats
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import PreparedVillage, logistic, prepare_giants
from mfdiffusion.model.specification import point_at

ROUNDS, POINTS_A_ROUND = 5, 8


def plain(prepared: PreparedVillage, point: dict[str, float]) -> Floats:
    return np.asarray(simulate_histories(prepared, point, DRAWS).takes.mean(axis=1))


def cynetdiff(prepared: PreparedVillage, point: dict[str, float]) -> Floats:
    """Decisions are drawn ahead, and all who are informed are seeded again in each period."""
    graph, rng = prepared.graph, np.random.default_rng(int(prepared.stream))
    starts, targets = array.array("I", graph.start[:-1]), array.array("I", graph.target)
    leaders = np.flatnonzero(prepared.first_told).tolist()
    decisions = rng.random((DRAWS, graph.size)) < logistic(prepared.index)
    chances = np.where(decisions[:, graph.source], point["q_p"], point["q_n"]).astype(np.float32)
    take_up = np.empty(DRAWS)
    for draw in range(DRAWS):
        by_edge = array.array("f", chances[draw].tobytes())
        model = IndependentCascadeModel(starts, targets, activation_probs=by_edge, rng=rng)
        informed = leaders
        for _period in range(prepared.periods - 1):
            model.set_seeds(informed)
            model.advance_model()
            informed = list(model.get_activated_nodes())
        take_up[draw] = decisions[draw, informed].sum() / graph.size
    return take_up


def compare(name: str, data: Path, baselines: list[Callable[..., Floats]]) -> None:
    villages, coefficients, analysis = karnataka(data, name)
    points, size = analysis.grid.points(), analysis.grid.size
    prepared_villages = prepare_giants(villages, coefficients, analysis.options, 1)
    samples = np.random.default_rng(0).choice(size, (ROUNDS, POINTS_A_ROUND), replace=False)
    sweep(villages[:1], coefficients, analysis)  # These two compile.
    plain(prepared_villages[0], point_at(points, 0))

    kernel, others = np.zeros(ROUNDS), np.zeros((len(baselines), ROUNDS))
    take_up: list[list[Floats]] = [[] for _ in baselines]
    for turn, rows in enumerate(samples):
        for village, prepared in zip(villages, prepared_villages, strict=True):
            kernel[turn] += seconds(partial(sweep, [village], coefficients, analysis))
            for number, baseline in enumerate(baselines):
                runs = (baseline(prepared, point_at(points, row)) for row in rows)
                took = seconds(partial(take_up[number].extend, runs))
                others[number, turn] += took * size / POINTS_A_ROUND

    print_row([f"{name}, {size:,} points", "kernel", with_range(kernel, ".2f"), 1, ""])
    for baseline, times, shares in zip(baselines, others, take_up, strict=True):
        cells = [with_range(times, ",.0f"), with_range(times / kernel, ",.0f")]
        print_row(["", baseline.__name__, *cells, f"{np.mean(shares):.3f}"])


def with_range(by_round: Floats, form: str) -> str:
    return f"{np.median(by_round):{form}} ({by_round.min():{form}} to {by_round.max():{form}})"


if __name__ == "__main__":
    use_cores(1)
    print(f"{machine()}; one core; 43 villages, {DRAWS} draws.")
    print_header("sweep", "simulator", "seconds", "times the kernel's", "mean take-up")
    compare("main", Path(sys.argv[1]), [plain, cynetdiff])
    compare("endorsement_eigenvector", Path(sys.argv[1]), [plain])
