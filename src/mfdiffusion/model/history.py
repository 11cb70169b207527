"""Whole histories at one point: who heard when, and who took up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.model.kernels.plain import NEVER, make_memory, simulate_plain
from mfdiffusion.model.models import INFORMATION
from mfdiffusion.model.own_histories import run_own_model
from mfdiffusion.model.prepared import PreparedVillage, with_model
from mfdiffusion.villages.graph import UNREACHED, distance_from

NOT_KEPT = np.zeros((0, 0), bool)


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
    if prepared.model.own:
        return Histories(*run_own_model(prepared.model.own, prepared, point, draws)[:2])
    return _plain_histories(prepared, point, draws)


def simulate_tellings(
    prepared: PreparedVillage, point: Mapping[str, Any], draws: int
) -> tuple[Histories, Bools]:
    """The same histories, and `told_along[draw, edge]`: who told whom the news.

    An edge of the graph is marked if its source told its target in the round in which the target
    heard. Several may have done so at once.
    """
    told_along = np.zeros((draws, len(prepared.graph.target)), bool)
    return _plain_histories(prepared, point, draws, told_along), told_along


def _plain_histories(
    prepared: PreparedVillage, point: Mapping[str, Any], draws: int, told_along: Bools = NOT_KEPT
) -> Histories:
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
        told_along,
        make_memory(prepared.graph),
    )
    return histories


def after_seeds_decide(prepared: PreparedVillage) -> PreparedVillage:
    """For the next draw of a model that reads the distance to those told first who took up.

    A fit takes that distance from the data. Made-up data has none, so they decide first. A
    household with no path to any of them counts as the farthest.
    """
    silence = {"q_n": 0.0, "q_p": 0.0}
    takers = simulate_histories(with_model(prepared, INFORMATION), silence, 1).takes[0]
    distance = distance_from(prepared.graph, takers)
    distance[distance == UNREACHED] = max(distance.max(), 0)
    return replace(prepared, taker_distance=np.where(prepared.first_told, 0.0, distance))
