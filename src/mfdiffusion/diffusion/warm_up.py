"""Running a kernel once, so that the kernels' cache holds it."""

import numpy as np

from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.models import INFORMATION, MODELS
from mfdiffusion.diffusion.reach import Spread
from mfdiffusion.diffusion.setting import make_setting, with_model
from mfdiffusion.diffusion.simulate import simulate_moments
from mfdiffusion.diffusion.specification import MomentSet, Process, as_points


def toy_village() -> Village:
    """Two linked households, of which the first is a leader and took up."""
    first = np.array([True, False])
    return Village(
        "toy", np.arange(2), np.array([[0, 1]]), first, {}, {"adopted": first}, periods=2
    )


def warm_up(kernel: str) -> None:
    """Run the kernel `reach`, or one that a model's record names, on the toy village."""
    setting = make_setting(toy_village(), np.zeros(1), Process(draws=1), seed=0)
    if kernel == "reach":
        Spread(setting, dict.fromkeys(INFORMATION.names, 0.5), 1).tell(0)
        return
    model = next(model for model in MODELS.values() if kernel in (model.kernel, model.grid_kernel))
    setting, point = with_model(setting, model), dict.fromkeys(model.names, 0.5)
    if kernel == model.kernel:
        simulate_histories(setting, point, 1)
    else:
        simulate_moments(setting, as_points(point), [MomentSet()], 1)
