"""Whole histories at one point: who heard when, and who took up."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.model.kernels.plain import NEVER, make_memory, simulate_plain
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage, on_other_draws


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


def simulate_histories(
    prepared: PreparedVillage, point: Mapping[str, Any], draws: int
) -> Histories:
    """Simulate the setting's model at one of its points.

    The parameter `outside` may be an array, with a rate for each household.
    """
    prepared.model.require_point(point)
    return KERNELS[prepared.model.kernel](prepared, point, draws)


def _plain_histories(prepared: PreparedVillage, point: Mapping[str, Any], draws: int) -> Histories:
    model, size = prepared.model, prepared.graph.size
    values = model.kernel_values(point, ("q_n", "q_p", "lambda", "rho", "outside", "initial"))
    histories = Histories(np.zeros((draws, size), np.int16), np.zeros((draws, size), bool))
    simulate_plain(
        prepared.graph,
        prepared.first_told if model.has_talk else np.ones(size, bool),
        prepared.index_at(values["rho"]),
        prepared.teller_weight,
        float(values["q_n"]),
        float(values["q_p"]),
        float(values["lambda"]),
        np.full(size, values["outside"], float) if model.has_outside_news else np.zeros(0),
        float(values["initial"]),
        prepared.periods,
        prepared.stream,
        histories.informed_in,
        histories.takes,
        make_memory(prepared.graph),
    )
    return histories


# A model's record names one of these as its `kernel`.
KERNELS: dict[str, Callable[[PreparedVillage, Mapping[str, Any], int], Histories]] = {
    "plain": _plain_histories,
}


def with_new_take_up(
    prepared: PreparedVillage, truth: Point, outcome: str, seed: int, number: int
) -> PreparedVillage:
    """The setting with made-up data: the take-up of one history at `truth`, without dates.

    The result is simulated on other random draws than those that made its data.
    """
    making = on_other_draws(prepared, seed, "made up", number)
    takes = simulate_histories(making, truth, 1).takes[0]
    village = replace(prepared.village, outcomes={outcome: takes}, adoption_period=None)
    return on_other_draws(replace(prepared, village=village, observed=takes), seed, "refit", number)
