"""The regressions of the Science version. Each function gives a table's columns by name."""

import numpy as np
import pandas as pd

from mfdiffusion.inference.regression.least_squares import regress
from mfdiffusion.studies.microfinance.paper.dynamics import batch_columns
from mfdiffusion.studies.microfinance.paper.working_paper import (
    Columns,
    Fitter,
    numbered,
    over_time,
)

MODEL_BASED = ("communication_centrality", "diffusion_centrality")
CLASSICAL = (
    "leader_degree", "eigenvector_centrality", "betweenness_centrality", "bonacich_centrality",
    "decay_centrality", "closeness_centrality",
)  # fmt: skip
CENTRALITIES = (*MODEL_BASED, *CLASSICAL)
CONTROLS = ("households", "savings_code", "self_help_group", "caste_code", "leader_share")
CONTROL_SETS = {"none": (), "households": CONTROLS[:1], "all": CONTROLS}


def observed_on_simulated(panel: pd.DataFrame, fit: Fitter = regress) -> Columns:
    rows = pd.concat(shift_to_first_period(series) for _, series in panel.groupby("village"))
    rows = rows[rows["t"] > 0]
    return numbered(
        [over_time(rows, "observed", more, ["simulated"], fit) for more in ((), CONTROLS)]
    )


def shift_to_first_period(series: pd.DataFrame) -> pd.DataFrame:
    """Make period 1 the first in which simulated take-up reaches observed period-1 take-up.

    Periods shifted past the end are missing, as are all those of a village that never reaches it.
    """
    periods, names = series["t"].to_numpy(), ["simulated", *batch_columns(series, "simulated")]
    target = series.loc[periods == 1, "observed"].max()
    shifted = series[names].to_numpy(float, copy=True)
    for values in shifted.T:
        first = min(periods[(values >= target) & (periods >= 1)], default=np.inf)
        values[:] = np.interp(periods + first - 1, periods, values, right=np.nan)
    return series.drop(columns=names).join(pd.DataFrame(shifted, series.index, names))


def take_up_on_centrality(villages: pd.DataFrame, fit: Fitter = regress) -> Columns:
    models = [[name, *others] for others in ((), CLASSICAL) for name in MODEL_BASED]
    return numbered([fit(villages, "take_up", [*terms, *CONTROLS]) for terms in models])


def centrality_on_controls(villages: pd.DataFrame, fit: Fitter = regress) -> dict[str, Columns]:
    """For each centrality: on each control alone, then on all."""
    models = [[name] for name in CONTROLS] + [list(CONTROLS)]
    return {
        centrality: numbered([fit(villages, centrality, terms) for terms in models])
        for centrality in CENTRALITIES
    }


def take_up_on_each_centrality(villages: pd.DataFrame, fit: Fitter = regress) -> dict[str, Columns]:
    """For each set of controls: on each centrality alone, then on the two joint sets."""
    models = [[name] for name in CENTRALITIES] + [[name, *CLASSICAL] for name in MODEL_BASED]
    return {
        label: numbered([fit(villages, "take_up", [*terms, *controls]) for terms in models])
        for label, controls in CONTROL_SETS.items()
    }
