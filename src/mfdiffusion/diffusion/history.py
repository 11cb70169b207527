"""Whole histories at one point: who heard when, and who took up."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.diffusion.kernels.plain import NEVER, make_memory, simulate_plain
from mfdiffusion.diffusion.models import Point
from mfdiffusion.diffusion.setting import Setting, on_other_draws


class Histories(NamedTuple):
    """Simulated histories, with one row for each draw and one column for each household.

    `informed_in` is the period at whose start a household knows and decides, or NEVER.
    """

    informed_in: Array
    takes: Bools

    def informed_by(self, period: int) -> Bools:
        """Who heard in time to decide in that period or an earlier one."""
        return np.asarray((self.informed_in != NEVER) & (self.informed_in <= period))

    def taken_by(self, period: int) -> Bools:
        """Who took up in that period or an earlier one."""
        return np.asarray(self.takes & (self.informed_in <= period))


def simulate_histories(setting: Setting, point: Mapping[str, Any], draws: int) -> Histories:
    """Simulate the setting's model at one of its points.

    The parameter `outside` may be an array, with a rate for each household.
    """
    setting.model.require_point(point)
    return KERNELS[setting.model.kernel](setting, point, draws)


def _plain_histories(setting: Setting, point: Mapping[str, Any], draws: int) -> Histories:
    model, size = setting.model, setting.graph.size
    values = model.kernel_values(point, ("q_n", "q_p", "lambda", "rho", "outside", "initial"))
    histories = Histories(np.zeros((draws, size), np.int16), np.zeros((draws, size), bool))
    simulate_plain(
        setting.graph,
        setting.first_told if model.has_talk else np.ones(size, bool),
        setting.index_at(values["rho"]),
        setting.teller_weight,
        float(values["q_n"]),
        float(values["q_p"]),
        float(values["lambda"]),
        np.full(size, values["outside"], float) if model.has_outside_news else np.zeros(0),
        float(values["initial"]),
        setting.periods,
        setting.stream,
        histories.informed_in,
        histories.takes,
        make_memory(setting.graph),
    )
    return histories


# A model's record names one of these as its `kernel`.
KERNELS: dict[str, Callable[[Setting, Mapping[str, Any], int], Histories]] = {
    "plain": _plain_histories,
}


def with_new_take_up(
    setting: Setting, truth: Point, outcome: str, seed: int, number: int
) -> Setting:
    """The setting with made-up data: the take-up of one history at `truth`, without dates.

    The result is simulated on other random draws than those that made its data.
    """
    making = on_other_draws(setting, seed, "made up", number)
    takes = simulate_histories(making, truth, 1).takes[0]
    village = replace(setting.village, outcomes={outcome: takes}, adoption_period=None)
    return on_other_draws(replace(setting, village=village, observed=takes), seed, "refit", number)
