"""Rebuilds the Karnataka village network studies, and fits their models to other villages.

The names here are the public API (docs/python.md). Everything else may change.

To fit the diffusion model, get villages from `read_villages`, `villages_from_frames` or
`villages_from_graphs`, after `import_survey` if need be. Pass them to `estimate`, and its result to
`choose_seeds` or `simulate`. To draw those told first by lot, use `plan` and then `experiment`.
`help()` on any name gives its parameters and an example.

Examples
--------
>>> import mfdiffusion, networkx as nx
>>> club = nx.karate_club_graph()
>>> for node, traits in club.nodes.items():
...     traits.update(leader=node == 0, adopted=traits["club"] == "Mr. Hi")
>>> villages = mfdiffusion.villages_from_graphs({"club": club}, periods=4)
>>> fit = mfdiffusion.estimate(villages, method="likelihood", max_sweeps=200)
>>> advice = mfdiffusion.choose_seeds(fit, k=2)
>>> sorted(advice.households.query("strategy == 'greedy'")["household"])
['0', '33']
"""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

# Before any module asks for fcntl or resource, which Windows lacks.
if sys.platform == "win32":
    _NEEDS_WSL = "mfdiffusion does not run on native Windows. Install it inside WSL."
    if os.path.basename(sys.argv[0]).startswith("mfdiffusion"):  # The command shows no traceback.
        sys.exit(f"Error: {_NEEDS_WSL}")
    raise ImportError(_NEEDS_WSL)

if TYPE_CHECKING:
    from mfdiffusion.api.comparing import compare_fits
    from mfdiffusion.api.diffusion import Estimation, estimate, load_estimation
    from mfdiffusion.api.exact import estimate_exact, reception_probabilities
    from mfdiffusion.api.experiment import Experiment, experiment
    from mfdiffusion.api.planning import Plan, plan
    from mfdiffusion.api.quilts import is_social_quilt, is_transitively_critical
    from mfdiffusion.api.seeding import Seeding, choose_seeds
    from mfdiffusion.api.simulation import Simulation, simulate
    from mfdiffusion.api.survey import import_survey
    from mfdiffusion.api.villages import read_villages, villages_from_frames, villages_from_graphs
    from mfdiffusion.api.welfare import Welfare, analyse_welfare
    from mfdiffusion.core.errors import ConfigError, EstimationError, InputError, MfdiffusionError
    from mfdiffusion.core.layout import snakefile
    from mfdiffusion.model.own_model import OwnModel

__all__ = [
    "ConfigError",
    "Estimation",
    "EstimationError",
    "Experiment",
    "InputError",
    "MfdiffusionError",
    "OwnModel",
    "Plan",
    "Seeding",
    "Simulation",
    "Welfare",
    "analyse_welfare",
    "choose_seeds",
    "compare_fits",
    "estimate",
    "estimate_exact",
    "experiment",
    "import_survey",
    "is_social_quilt",
    "is_transitively_critical",
    "load_estimation",
    "plan",
    "read_villages",
    "reception_probabilities",
    "simulate",
    "snakefile",
    "villages_from_frames",
    "villages_from_graphs",
]
# The modules that define them, quickest to import first.
_HOMES = (
    "core.errors",
    "core.layout",
    "model.own_model",
    "api.villages",
    "api.survey",
    "api.exact",
    "api.quilts",
    "api.welfare",
    "api.diffusion",
    "api.seeding",
    "api.comparing",
    "api.simulation",
    "api.experiment",
    "api.planning",
)


def __getattr__(name: str) -> Any:
    """Load on first use: every workflow job imports this package, and most need none of these."""
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"{__name__}.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
