"""Which of two fits of the same households predicts held-out outcomes better."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from mfdiffusion.core.errors import InputError
from mfdiffusion.inference.checks.basic import LEVEL
from mfdiffusion.inference.checks.held_out import held_out_unit, scored_in
from mfdiffusion.inference.fit import Fit


class Gain(NamedTuple):
    """One's log score less another's, with an error from its spread across the `units`."""

    gain: float
    se: float
    ci_low: float
    ci_high: float
    p: float
    units: int


def paired_gain(first: pd.Series, second: pd.Series) -> Gain:
    """From two predictors' scores, by village or by household."""
    gains = first - second
    total, units = float(gains.sum(skipna=False)), len(gains)
    error = float(gains.std(skipna=False) * np.sqrt(units))
    margin = float(stdtrit(units - 1, 1 - LEVEL / 2)) * error
    p = float(2 * stdtr(units - 1, -abs(total) / error)) if error else float(total == 0)
    return Gain(total, error, total - margin, total + margin, p, units)


def compare_held_out(first: Fit, second: Fit, names: tuple[str, str]) -> Gain:
    """The first's gain over the second. `names` are what messages call them."""
    for fit, name in zip((first, second), names, strict=True):
        if fit.held_out.empty or fit.held_out["log_score"].isna().any():
            raise InputError(
                f"{name}: has no whole set of held-out scores. Fit it with --validate (in Python, "
                "validate=True), and see its check prediction."
            )
    ours, theirs = dict(_scored(first)), dict(_scored(second))
    if differing := sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name)):
        raise InputError(
            f"{names[0]} and {names[1]} do not predict the same outcomes of the same households: "
            f"they differ in village {differing[0]}. The moments use only the giant component, so "
            "compare fits by one method on the same households."
        )
    unit = held_out_unit(first.villages)
    return paired_gain(*(fit.held_out.set_index(unit)["log_score"] for fit in (first, second)))


def _scored(fit: Fit) -> Iterator[tuple[str, Any]]:
    """Each village's households, which of them are predicted, and their outcomes."""
    outcome = fit.options.outcome
    for village in (prepared.village for prepared in fit.prepare_own()):
        columns = (
            village.households.astype(str),
            scored_in(village, outcome),
            village.outcome(outcome),
        )
        yield village.name, [column.tolist() for column in columns]
