"""Whole histories at one point: who heard when, and who took up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.model.kernels.plain import NEVER, make_memory, simulate_plain
from mfdiffusion.model.models import INFORMATION
from mfdiffusion.model.network import Network
from mfdiffusion.model.own_histories import run_own_model
from mfdiffusion.model.prepared import PreparedVillage, by_network, with_model
from mfdiffusion.villages.graph import UNREACHED, distance_from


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
    """Simulate the village's model at one of its points.

    The parameter `outside` may be an array, with a rate for each household.
    """
    prepared.model.require_point(point)
    if prepared.model.own:
        return Histories(*run_own_model(prepared.model.own, prepared, point, draws)[:2])
    parts = [
        _plain_histories(part, network, point, count, np.zeros((0, 0), bool))
        for part, network, count in by_network(prepared, draws)
    ]
    return (
        parts[0] if len(parts) == 1 else Histories(*map(np.concatenate, zip(*parts, strict=True)))
    )


def simulate_tellings(
    prepared: PreparedVillage, point: Mapping[str, Any], draws: int
) -> tuple[Histories, Ints]:
    """The same histories of a built-in model, and who told whom the news.

    The second result has a row of draw, teller and hearer for each telling in the round in which
    the hearer heard. Several may have told it at once.
    """
    parts, tellings, done = [], [], 0
    for part, network, count in by_network(prepared, draws):
        graph = network.graph
        told_along = np.zeros((count, len(graph.target)), bool)
        parts.append(_plain_histories(part, network, point, count, told_along))
        draw, edge = np.nonzero(told_along)
        tellings.append(np.column_stack([done + draw, graph.source[edge], graph.target[edge]]))
        done += count
    return Histories(*map(np.concatenate, zip(*parts, strict=True))), np.concatenate(tellings)


def _plain_histories(
    prepared: PreparedVillage,
    network: Network,
    point: Mapping[str, Any],
    draws: int,
    told_along: Bools,
) -> Histories:
    model, size = prepared.model, prepared.graph.size
    values = model.kernel_values(point, ("q_n", "q_p", "lambda", "rho", "outside", "initial"))
    histories = Histories(np.zeros((draws, size), np.int16), np.zeros((draws, size), bool))
    simulate_plain(
        network.graph,
        prepared.first_told if model.has_talk else np.ones(size, bool),
        prepared.index_at(values["rho"]),
        prepared.teller_weight,
        network.chances(values["q_n"], values["q_p"]),
        float(values["lambda"]),
        np.full(size, values["outside"], float) if model.has_outside_news else np.zeros(0),
        float(values["initial"]),
        prepared.periods,
        prepared.stream,
        histories.informed_in,
        histories.takes,
        told_along,
        make_memory(network.graph),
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
