"""Rebuilds the Karnataka village network studies, and fits their models to other villages.

The names here are the public API (docs/python.md). Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mfdiffusion.api.diffusion import (
        Estimation,
        Seeding,
        choose_seeds,
        estimate,
        load_estimation,
    )
    from mfdiffusion.api.exact import estimate_exact, reception_probabilities
    from mfdiffusion.api.survey import import_survey
    from mfdiffusion.api.villages import read_villages, villages_from_frames, villages_from_graphs
    from mfdiffusion.api.welfare import Welfare, analyse_welfare
    from mfdiffusion.core.errors import ConfigError, EstimationError, InputError, MfdiffusionError
    from mfdiffusion.core.layout import snakefile
    from mfdiffusion.quilts.theory import is_social_quilt, is_transitively_critical

__all__ = [
    "ConfigError",
    "Estimation",
    "EstimationError",
    "InputError",
    "MfdiffusionError",
    "Seeding",
    "Welfare",
    "analyse_welfare",
    "choose_seeds",
    "estimate",
    "estimate_exact",
    "import_survey",
    "is_social_quilt",
    "is_transitively_critical",
    "load_estimation",
    "read_villages",
    "reception_probabilities",
    "snakefile",
    "villages_from_frames",
    "villages_from_graphs",
]
_HOMES = (
    "core.errors",
    "core.layout",
    "api.villages",
    "api.survey",
    "api.exact",
    "quilts.theory",
    "api.welfare",
    "api.diffusion",
)


def __getattr__(name: str) -> Any:
    """Load on first use: every workflow job imports this package, and most need none of these."""
    if name in __all__:
        modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
        return next(getattr(module, name) for module in modules if hasattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
