"""The spread of news from households that are told first, one at a time."""

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.model.kernels.reach import added_reach, make_search
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage, logistic


class Spread:
    """Simulated histories in which nobody is told at first, and households can be added."""

    def __init__(self, prepared: PreparedVillage, point: Point, draws: int) -> None:
        prepared.model.require_seeding()
        self._setting, self._draws = prepared, draws
        self._values = prepared.model.kernel_values(point, ("q_n", "q_p", "rho"))
        self._chance = logistic(prepared.index_at(self._values["rho"]))
        self._informed_in = np.full((draws, prepared.graph.size), prepared.periods + 1, np.int16)

    def gains(self, households: Ints) -> Floats:
        """The expected further takers if each household alone were told as well."""
        return self._search(households, keep=False)

    def tell(self, household: int) -> None:
        """Count the household as told from now on."""
        self._search(np.array([household]), keep=True)

    def _search(self, households: Ints, keep: bool) -> Floats:
        prepared, new_takers = self._setting, np.zeros(len(households), np.int64)
        added_reach(
            prepared.graph,
            self._chance,
            float(self._values["q_n"]),
            float(self._values["q_p"]),
            prepared.periods,
            prepared.stream,
            np.array(households, np.int64),
            self._informed_in,
            keep,
            make_search(prepared.graph, prepared.periods),
            new_takers,
        )
        return new_takers / self._draws
