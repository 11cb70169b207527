"""Whole histories at one point: who heard when, and who took up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.diffusion.kernels.plain import NEVER, simulate_plain
from mfdiffusion.diffusion.setting import Setting, on_other_draws


class Histories(NamedTuple):
    """One row a draw, and one column a household."""

    informed_in: Array
    takes: Bools

    def informed_by(self, period: int) -> Bools:
        """In time to decide in that period."""
        return np.asarray((self.informed_in != NEVER) & (self.informed_in <= period))

    def taken_by(self, period: int) -> Bools:
        return np.asarray(self.takes & (self.informed_in <= period))


def simulate_histories(setting: Setting, point: Mapping[str, Any], draws: int) -> Histories:
    """The point's `outside`, if it has one, may be an array with a rate for each household."""
    shape = (draws, setting.graph.size)
    histories = Histories(np.zeros(shape, np.int16), np.zeros(shape, bool))
    simulate_plain(
        setting.graph,
        setting.first_told if "q_n" in point else np.ones_like(setting.first_told),
        setting.index + point.get("rho", 0.0) * setting.taker_distance,
        setting.teller_weight,
        float(point.get("q_n", 0)),
        float(point.get("q_p", 0)),
        float(point.get("lambda", 0)),
        np.full(setting.graph.size, point["outside"], float) if "outside" in point else np.zeros(0),
        float(point.get("initial", 0)),
        setting.periods,
        setting.stream,
        *histories,
        np.empty((2, setting.graph.size)),
    )
    return histories


def with_new_take_up(
    setting: Setting, truth: Mapping[str, float], outcome: str, seed: int, number: int
) -> Setting:
    """With one simulated history as its outcomes, without dates, and on other draws than those."""
    takes = simulate_histories(on_other_draws(setting, seed, "made up", number), truth, 1).takes[0]
    village = replace(setting.village, outcomes={outcome: takes}, adoption_period=None)
    return on_other_draws(replace(setting, village=village, observed=takes), seed, "refit", number)
