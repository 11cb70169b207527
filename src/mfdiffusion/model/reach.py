"""The spread of news from households that are told first, one at a time."""

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.model.kernels.reach import added_reach, make_search
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage, by_network, logistic


class Spread:
    """Simulated histories in which nobody is told at first, and households can be added."""

    def __init__(self, prepared: PreparedVillage, point: Point, draws: int) -> None:
        prepared.model.require_seeding()
        values = prepared.model.kernel_values(point, ("q_n", "q_p", "rho"))
        self._periods, self._draws = prepared.periods, draws
        self._chance = logistic(prepared.index_at(values["rho"]))
        self._parts = [
            (
                network.graph,
                network.chances(values["q_n"], values["q_p"]),
                part.stream,
                np.full((count, prepared.graph.size), prepared.periods + 1, np.int16),
            )
            for part, network, count in by_network(prepared, draws)
        ]

    def gains(self, households: Ints) -> Floats:
        """The expected further takers if each household alone were told as well."""
        return self._search(households, keep=False)

    def tell(self, household: int) -> None:
        """Count the household as told from now on."""
        self._search(np.array([household]), keep=True)

    def _search(self, households: Ints, keep: bool) -> Floats:
        new_takers = np.zeros(len(households), np.int64)
        for graph, tells, stream, informed_in in self._parts:
            added_reach(
                graph,
                self._chance,
                tells,
                self._periods,
                stream,
                np.array(households, np.int64),
                informed_in,
                keep,
                make_search(graph, self._periods),
                new_takers,
            )
        return new_takers / self._draws
