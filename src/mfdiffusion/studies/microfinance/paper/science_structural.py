"""The structural models of the Science version, as its Matlab code sets them up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions
from mfdiffusion.studies.microfinance.paper.dynamics import SCIENCE_POINT, in_batches
from mfdiffusion.studies.microfinance.paper.fresh_draws import AUTHORS_DRAWS

MATLAB = MomentSet(matlab_single_leader=True)


def science_analyses(draws: int, villages: int) -> dict[str, Analysis]:
    """With identity weights where the villages are too few for two steps.

    The information grid is the published one up to q_n = 0.25. The endorsement grid is narrower
    in q_n and lambda than the published one and finer in q_p, where that one lacks 0.55.
    """
    weighting = "two_step" if villages > MATLAB.count else "identity"
    q_n = _steps(0, 0.01, 0.001) + _steps(0.05, 0.25)
    information = Grid({"q_n": q_n, "q_p": _steps(0, 0.1, 0.005) + _steps(0.15, 1)})
    endorsement = Grid({"q_n": _steps(0, 0.1), "q_p": _steps(0.1, 1), "lambda": _steps(-0.8, 0.5)})
    options = SimulationOptions(4 * draws, teller_weights="eigenvector")
    return {
        "information": Analysis(options, information, MATLAB, weighting),
        "endorsement": Analysis(
            replace(options, draws=min(draws, AUTHORS_DRAWS), model=MODELS["endorsement"]),
            endorsement,
            MATLAB,
            weighting,
        ),
    }


def village_shares(
    prepared_villages: Sequence[PreparedVillage], draws: int, seed: int
) -> dict[str, Floats]:
    """By scenario, the percent who take up and who are informed: `[batch, village, 2]`."""
    batches = in_batches(prepared_villages, draws, seed)
    return {
        scenario: np.array(
            [[_shares(one, point, each) for one in batch] for batch, each in batches]
        )
        for scenario, point in (
            ("published", SCIENCE_POINT),
            ("q_n = 0", SCIENCE_POINT | {"q_n": 0}),
        )
    }


def _shares(prepared: PreparedVillage, point: dict[str, float], draws: int) -> list[float]:
    histories = simulate_histories(prepared, point, draws)
    return [100 * histories.takes.mean(), 100 * histories.informed_by(prepared.periods).mean()]


def _steps(start: float, stop: float, step: float = 0.05) -> tuple[float, ...]:
    return tuple((np.arange(start, stop + step / 2, step).round(10) + 0.0).tolist())
