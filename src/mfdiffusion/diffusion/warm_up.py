"""Running a kernel once, so that numba's cache holds it."""

import numpy as np

from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.reach import Spread
from mfdiffusion.diffusion.setting import make_setting
from mfdiffusion.diffusion.simulate import simulate_moments
from mfdiffusion.diffusion.specification import MomentSet, Process


def toy_village() -> Village:
    first = np.array([True, False])
    return Village(
        "toy", np.arange(2), np.array([[0, 1]]), first, {}, {"adopted": first}, periods=2
    )


def warm_up(kernel: str) -> None:
    setting = make_setting(toy_village(), np.zeros(1), Process(draws=1), seed=0)
    point = {"q_n": 0.5, "q_p": 0.5} | ({"lambda": 0.5} if kernel == "endorsement" else {})
    if kernel == "plain":
        simulate_histories(setting, point, 1)
    elif kernel == "reach":
        Spread(setting, point, 1).tell(0)
    else:
        simulate_moments(setting, {n: np.array([v]) for n, v in point.items()}, [MomentSet()], 1)
