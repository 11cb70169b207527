"""The list of estimators."""

from typing import Any

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.words import either
from mfdiffusion.inference.estimator import Estimator
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.moments.estimator import MomentsEstimator

ESTIMATORS: tuple[type[Estimator[Any]], ...] = (MomentsEstimator, LikelihoodEstimator)
DEFAULT_METHOD = MomentsEstimator.method


def estimator_named(method: str) -> type[Estimator[Any]]:
    for estimator in ESTIMATORS:
        if estimator.method == method:
            return estimator
    known = either([estimator.method for estimator in ESTIMATORS])
    raise ConfigError(f"method must be {known}, not {method!r}.")
