"""Carrying the error of the leaders' logit into the second stage, to first order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.diffusion.setting import Setting, with_coefficients
from mfdiffusion.diffusion.simulate import simulate_tally
from mfdiffusion.diffusion.specification import MomentSet
from mfdiffusion.diffusion.tally import make_tally
from mfdiffusion.estimation.divergence import Divergence


def logit_slopes(
    settings: Sequence[Setting],
    coefficients: Floats,
    influence: Mapping[str, Floats],
    point: Mapping[str, float],
    moment_sets: Sequence[MomentSet],
    draws: int,
) -> Floats:
    """`d[moment, coefficient]` of the mean simulated moments at the point.

    Steps are one standard error along each principal direction of the coefficients' error: the
    covariates are collinear, so steps along single ones would leave mostly noise.
    """
    _, sizes, directions = np.linalg.svd(np.array(list(influence.values())), full_matrices=False)
    steps, points = sizes[:, None] * directions, {n: np.array([v]) for n, v in point.items()}
    changes = []
    for setting in settings:
        tally = make_tally(setting, moment_sets)
        up, down = (
            [simulate_tally(with_coefficients(setting, b), points, tally, draws)[0] for b in moved]
            for moved in (coefficients + steps, coefficients - steps)
        )
        changes.append(np.subtract(up, down) / 2)
    return np.asarray((np.linalg.pinv(steps, 1e-6) @ np.mean(changes, axis=0)).T)


def with_logit_error(
    divergence: Divergence, slopes: Floats, influence: Mapping[str, Floats]
) -> Divergence:
    """Add what each village does to all villages' moments through the logit.

    The additions sum to zero, so the estimate stays. Reweighing villages now refits the logit too.
    """
    pull = np.array([influence[name] for name in divergence.villages])
    effects = len(pull) * (pull - pull.mean(axis=0)) @ slopes.T
    return replace(divergence, values=divergence.values + effects[:, None])


def write_logit_error(path: Path, slopes: Floats, influence: Mapping[str, Floats]) -> None:
    columns = {f"coefficient_{number}": column for number, column in enumerate(slopes.T)}
    write_parquet(path, columns, influence={name: row.tolist() for name, row in influence.items()})


def read_logit_error(path: Path) -> tuple[Floats, dict[str, Floats]]:
    columns, details = read_parquet(path)
    influence = {name: np.array(row) for name, row in details["influence"].items()}
    return np.column_stack(list(columns.values())), influence
