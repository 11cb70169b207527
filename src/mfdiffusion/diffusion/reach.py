"""The spread of news from households that are told first, one at a time."""

from collections.abc import Mapping

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.diffusion.kernels.reach import added_reach, make_search
from mfdiffusion.diffusion.setting import Setting, logistic


class Spread:
    """Simulated histories in which nobody is told at first, and households can be added."""

    def __init__(self, setting: Setting, point: Mapping[str, float], draws: int) -> None:
        setting.model.require_seeding()
        self._setting, self._draws = setting, draws
        self._point = setting.model.kernel_values(point, ("q_n", "q_p", "rho"))
        self._chance = logistic(setting.index_at(self._point["rho"]))
        self._informed_in = np.full((draws, setting.graph.size), setting.periods + 1, np.int16)

    def gains(self, households: Array) -> Floats:
        """Expected further takers if each household alone were added."""
        return self._run(households, keep=False)

    def tell(self, households: Array | int) -> Floats:
        """Add them one after another. Gives each one's expected further takers."""
        return self._run(np.atleast_1d(households), keep=True)

    def _run(self, households: Array, keep: bool) -> Floats:
        setting, gains = self._setting, np.zeros(len(households), np.int64)
        added_reach(
            setting.graph,
            self._chance,
            float(self._point["q_n"]),
            float(self._point["q_p"]),
            setting.periods,
            setting.stream,
            np.array(households, np.int64),
            self._informed_in,
            keep,
            make_search(setting.graph, setting.periods),
            gains,
        )
        return gains / self._draws
