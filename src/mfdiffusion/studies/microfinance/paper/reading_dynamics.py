"""What the information model implies under each reading: the counterfactual, and Table 8."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis, SimulationOptions
from mfdiffusion.studies.microfinance.paper.dynamics import (
    WORKING_PAPER_POINT,
    Point,
    at_the_end,
    by_period,
    final_shares,
    in_percent,
)
from mfdiffusion.studies.microfinance.paper.readings import OUR_ESTIMATE, STATED_RATES, Reading
from mfdiffusion.studies.microfinance.paper.working_paper import Columns, simulated_over_time
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False)
class Implied:
    """At one point. `fitted` and `silenced` hold the percent who take up and who are informed in
    each draw, the second with q_n = 0. `over_time` holds Table 8's simulated columns."""

    point: Point
    fitted: dict[str, Floats]
    silenced: dict[str, Floats]
    over_time: Columns


def implied_by_reading(
    villages: Sequence[Village],
    coefficients: Floats,
    analysis: Analysis,
    readings: Mapping[str, Reading],
    estimates: Mapping[str, Point],
    panel: pd.DataFrame,
    draws: int,
    seed: int,
) -> dict[tuple[str, str], Implied]:
    """Under each reading, at its estimate and at the paper's rates.

    The moments matter only through the estimate, so readings that agree on it and on the periods
    share one simulation.
    """
    simulated: dict[tuple[object, ...], Implied] = {}
    implied = {}
    for rates in (OUR_ESTIMATE, STATED_RATES):
        for name, reading in readings.items():
            options = reading.of(analysis).options
            point = estimates[name]
            if rates == STATED_RATES:
                point = {**point, **WORKING_PAPER_POINT}
            key = (options, *point.values())
            if key not in simulated:
                simulated[key] = _simulate(
                    villages, coefficients, options, point, panel, draws, seed
                )
            implied[name, rates] = simulated[key]
    return implied


def _simulate(
    villages: Sequence[Village],
    coefficients: Floats,
    options: SimulationOptions,
    point: Point,
    panel: pd.DataFrame,
    draws: int,
    seed: int,
) -> Implied:
    prepared_villages = prepare_giants(villages, coefficients, options, seed)
    paths, ends = [], []  # Both come from the same histories.
    for prepared in prepared_villages:
        histories = simulate_histories(prepared, point, draws)
        paths.append(by_period(prepared, histories))
        ends.append(at_the_end(prepared, histories) / prepared.graph.size)
    take_up = pd.concat(paths).rename("simulated_wp")
    if options.period != "trimesters":  # The observed panel is by trimester.
        take_up *= np.nan
    columns = simulated_over_time(
        panel.drop(columns="simulated_wp").join(take_up, on=["village", "t"])
    )
    return Implied(
        point,
        fitted=in_percent(ends),
        silenced=final_shares(prepared_villages, {**point, "q_n": 0.0}, draws),
        over_time={number: columns[number] for number in ("1", "2", "3")},
    )
