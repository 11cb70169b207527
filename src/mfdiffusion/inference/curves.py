"""Adoption over time, observed and under the fitted model.

Arrays of counts have a row for the data, and then one for each history simulated from the fit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.villages.dates import has_dates, recorded_dates

BAND_DRAWS = 200


class Takers(NamedTuple):
    """`leaders` and `dated` others are counted by date, and the `undated` others in one column."""

    leaders: Floats
    dated: Floats
    undated: Floats


def adoption_curves(
    prepared_villages: Sequence[PreparedVillage], draws: ParameterDraws, seed: int
) -> pd.DataFrame:
    """By period: the share that has adopted, and the hazard among those who had not.

    Each period counts the villages that last that long, and all households whose outcome is known.
    Undated takers are spread over the periods as the dated ones are, among villages of the same
    length. The band holds 95% of histories simulated under draws of the parameters, from which as
    many dates are hidden. Villages of a length at which no non-leader is dated are left out.
    """
    draws = draws.thinned(BAND_DRAWS)
    by_length: dict[int, list[PreparedVillage]] = {}
    for prepared in prepared_villages:
        by_length.setdefault(prepared.periods, []).append(prepared)
    by_length = {
        periods: group
        for periods, group in by_length.items()
        if has_dates([prepared.village for prepared in group], "adopted")
    }

    last = max(by_length)
    new, so_far = np.zeros((2, 1 + len(draws), last))
    households = np.zeros(last, int)
    for periods, group in by_length.items():
        adopting = _adopting_by_period(group, draws, seed)
        new[:, :periods] += adopting
        so_far[:, :periods] += adopting.cumsum(axis=1)
        households[:periods] += sum(prepared.village.known("adopted").sum() for prepared in group)
    with np.errstate(invalid="ignore"):
        hazard = new / (households - so_far + new)
    columns = _with_band("adopted", so_far / households) | _with_band("hazard", hazard)
    curves = pd.DataFrame({"period": np.arange(1, last + 1), "households": households, **columns})
    # Spreading the undated leaves rounding, which must not put a tie outside the band.
    low, high = curves["adopted_low"] - 1e-12, curves["adopted_high"] + 1e-12
    return curves.assign(inside_band=curves["adopted"].between(low, high))


def _adopting_by_period(
    group: Sequence[PreparedVillage], draws: ParameterDraws, seed: int
) -> Floats:
    """The new takers in each period, in villages of one length."""
    by_village = [_count_takers(prepared, draws, seed) for prepared in group]
    leaders, dated, undated = (np.sum(counts, axis=0) for counts in zip(*by_village, strict=True))
    shares = dated / dated.sum(axis=1, keepdims=True).clip(min=1)
    return np.asarray(leaders + dated + undated * shares)[:, :-1]


def _count_takers(prepared: PreparedVillage, draws: ParameterDraws, seed: int) -> Takers:
    """Dates run from period 1 to the last, and then one for any later."""
    village, periods = prepared.village, prepared.periods
    histories = [simulate_histories(*case, 1) for case in draws.applied(prepared, seed, "band")]
    takes = np.array([village.outcome(), *(each.takes[0] for each in histories)])
    takes &= village.known("adopted")
    dates = np.array([recorded_dates(village, "adopted"), *(h.informed_in[0] for h in histories)])

    leaders, others = takes & village.leader, takes & ~village.leader
    undated = others & (dates == 0)
    share_undated = undated[0].sum() / max(others[0].sum(), 1)
    rng = generator(seed, "hidden dates", village.name)
    undated[1:] = others[1:] & (rng.random(others[1:].shape) < share_undated)
    dates = dates.clip(1, periods + 1)  # An undated leader decided in period 1.
    return Takers(
        _by_date(dates, leaders, periods),
        _by_date(dates, others & ~undated, periods),
        undated.sum(axis=1, keepdims=True),
    )


def _by_date(dates: Ints, counted: Bools, periods: int) -> Floats:
    rows = zip(dates, counted, strict=True)
    return np.array([np.bincount(row[whom] - 1, minlength=periods + 1) for row, whom in rows])


def _with_band(name: str, series: Floats) -> dict[str, Floats]:
    simulated = pd.DataFrame(series[1:])  # Its means and quantiles skip an undefined hazard.
    low, high = simulated.quantile([0.025, 0.975]).to_numpy()
    fitted = simulated.mean().to_numpy()
    return {name: series[0], f"{name}_fitted": fitted, f"{name}_low": low, f"{name}_high": high}
