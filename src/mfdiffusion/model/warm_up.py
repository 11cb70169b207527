"""Running a kernel once, so that the kernels' cache holds it."""

import numpy as np

from mfdiffusion.model.grid_moments import simulate_moments
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import INFORMATION, MODELS
from mfdiffusion.model.prepared import prepare_giant, with_model
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.specification import MomentSet, SimulationOptions, as_points
from mfdiffusion.villages.village import Village


def toy_village() -> Village:
    """Two linked households, of which the first is a leader and took up."""
    first = np.array([True, False])
    return Village(
        "toy", np.arange(2), np.array([[0, 1]]), first, {}, {"adopted": first}, periods=2
    )


def warm_up(kernel: str) -> None:
    """Run the kernel `reach`, or one that a model's record names, on the toy village."""
    prepared = prepare_giant(toy_village(), np.zeros(1), SimulationOptions(draws=1), seed=0)
    if kernel == "reach":
        Spread(prepared, dict.fromkeys(INFORMATION.names, 0.5), 1).tell(0)
        return
    model = next(model for model in MODELS.values() if kernel in (model.kernel, model.grid_kernel))
    prepared, point = with_model(prepared, model), dict.fromkeys(model.names, 0.5)
    if kernel == model.kernel:
        simulate_histories(prepared, point, 1)
    else:
        simulate_moments(prepared, as_points(point), [MomentSet()], 1)
