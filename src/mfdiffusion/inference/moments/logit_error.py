"""Carrying the error of the leaders' logit into the second stage, to first order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.model.grid_moments import simulate_tally
from mfdiffusion.model.prepared import PreparedVillage, with_coefficients
from mfdiffusion.model.specification import MomentSet, as_points
from mfdiffusion.model.tally import make_tally

AS_ESTIMATED, REDRAWN = "as estimated", "simulated leaders' sets"


def moment_variants(moments: MomentSet) -> dict[str, MomentSet]:
    """The moments as they are, and with the leaders' sets redrawn in each simulation.

    The second removes the bias that comes of keeping the observed leaders' sets.
    """
    return {AS_ESTIMATED: moments, REDRAWN: replace(moments, simulated_leader_sets=True)}


def principal_steps(influence: Mapping[str, Floats]) -> Floats:
    """One standard error along each principal direction of the coefficients' error.

    The covariates are collinear, so steps along single ones would leave mostly noise.
    """
    _, sizes, directions = np.linalg.svd(np.array(list(influence.values())), full_matrices=False)
    return np.asarray(sizes[:, None] * directions)


def steady_steps(influence: Mapping[str, Floats]) -> Floats:
    """Uncorrelated steps of one standard error that ignore the covariates' origins and units."""
    pulls = np.array(list(influence.values()))
    size = np.abs(pulls).max(axis=0)
    slopes_first = np.roll(np.flatnonzero(size), -1)  # A shift changes only the intercept.
    return np.asarray(np.linalg.qr(pulls[:, slopes_first] / size[slopes_first]).Q.T @ pulls)


def logit_slopes(
    prepared_villages: Sequence[PreparedVillage],
    coefficients: Floats,
    steps: Floats,
    point: Mapping[str, float],
    moment_sets: Sequence[MomentSet],
    draws: int,
    each_village: Mapper = map,
) -> Floats:
    """`[moment, coefficient]`: the slopes of the mean simulated moments at the point.

    They come from central differences along each row of `steps`, on the same draws.
    """
    points = as_points(point)
    # Each coefficient is measured in its largest step, so that the units of covariates cancel.
    size = np.abs(steps).max(axis=0, initial=0)
    size[size == 0] = 1

    def change(prepared: PreparedVillage) -> Floats:
        """`[step, moment]` in one village."""
        tally = make_tally(prepared, moment_sets)

        def moments_at(moved: Floats) -> Floats:
            found = simulate_tally(with_coefficients(prepared, moved), points, tally, draws)
            return np.asarray(found[0])

        up = [moments_at(coefficients + step) for step in steps]
        down = [moments_at(coefficients - step) for step in steps]
        return np.asarray(np.subtract(up, down) / 2).reshape(len(steps), len(tally.formulas))

    changes = np.mean(list(each_village(change, prepared_villages)), axis=0)
    return np.asarray((np.linalg.pinv(steps / size, 1e-11) @ changes).T / size)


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
