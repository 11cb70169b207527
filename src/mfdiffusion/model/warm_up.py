"""Running a kernel once, so that the kernels' cache holds it."""

import numpy as np

from mfdiffusion.model.grid_moments import simulate_moments
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import INFORMATION, MODELS
from mfdiffusion.model.prepared import prepare_giant, with_model
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.specification import MomentSet, SimulationOptions, as_points
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village


def toy_village() -> Village:
    """Two linked households, of which the first is a leader and took up."""
    first = np.array([True, False])
    return build_village(
        "toy", np.arange(2), Links(np.array([[0, 1]])), first, {"adopted": first}, periods=2
    )


def warm_up(kernel: str) -> None:
    """Run the kernel `reach` or `plain`, or a model's kernel for grids, on the toy village."""
    prepared = prepare_giant(toy_village(), np.zeros(1), SimulationOptions(draws=1), seed=0)
    if kernel == "reach":
        Spread(prepared, dict.fromkeys(INFORMATION.names, 0.5), 1).tell(0)
        return

    if kernel == "plain":
        simulate_histories(prepared, dict.fromkeys(INFORMATION.names, 0.5), 1)
        return
    model = next(model for model in MODELS.values() if model.grid_kernel == kernel)
    points = as_points(dict.fromkeys(model.names, 0.5))
    simulate_moments(with_model(prepared, model), points, [MomentSet()], 1)
