"""The spread of news from households that are told first, one at a time."""

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.diffusion.kernels.reach import added_reach, make_search
from mfdiffusion.diffusion.models import Point
from mfdiffusion.diffusion.setting import Setting, logistic


class Spread:
    """Simulated histories in which nobody is told at first, and households can be added."""

    def __init__(self, setting: Setting, point: Point, draws: int) -> None:
        setting.model.require_seeding()
        self._setting, self._draws = setting, draws
        self._values = setting.model.kernel_values(point, ("q_n", "q_p", "rho"))
        self._chance = logistic(setting.index_at(self._values["rho"]))
        self._informed_in = np.full((draws, setting.graph.size), setting.periods + 1, np.int16)

    def gains(self, households: Ints) -> Floats:
        """The expected further takers if each household alone were told as well."""
        return self._search(households, keep=False)

    def tell(self, household: int) -> None:
        """Count the household as told from now on."""
        self._search(np.array([household]), keep=True)

    def _search(self, households: Ints, keep: bool) -> Floats:
        setting, new_takers = self._setting, np.zeros(len(households), np.int64)
        added_reach(
            setting.graph,
            self._chance,
            float(self._values["q_n"]),
            float(self._values["q_p"]),
            setting.periods,
            setting.stream,
            np.array(households, np.int64),
            self._informed_in,
            keep,
            make_search(setting.graph, setting.periods),
            new_takers,
        )
        return new_takers / self._draws
