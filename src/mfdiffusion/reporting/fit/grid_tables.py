"""The tables of an estimate on a grid."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.inference.moments.bootstrap import ONE_VILLAGE, summarise
from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.model.specification import Points, count_points
from mfdiffusion.reporting.scorecard.noise import grid_step, standard_error_noise
from mfdiffusion.reporting.tables import Table, number, with_error

BOOTSTRAP_NOTE = "Errors and 95% intervals from {:,} draws of the Bayesian bootstrap over villages."
NOT_IDENTIFIED = "not identified"


def logit_table(columns: Mapping[str, Any], note: str, title: str = "The leaders' logit") -> Table:
    return Table("logit", title, pd.DataFrame(columns), [note], digits=4)


def estimate_rows(surface: Surface, draws: Points, villages: int) -> pd.DataFrame:
    """The estimates, with how far simulation and the grid alone may move them."""
    points = surface.grid.points()
    return pd.DataFrame(
        {
            **asdict(row),
            "estimate_noise": grid_step(points[row.parameter], row.estimate),
            "se_noise": standard_error_noise(draws[row.parameter]),
        }
        for row in summarise(surface, draws, villages)
    )


def main_estimates_table(
    surface: Surface,
    draws: Points,
    villages: int,
    truth: Mapping[str, float],
    published: Mapping[str, Mapping[str, str]],
    checked: pd.DataFrame,
) -> Table:
    """The estimates, beside the true values of made-up data or a source's `published` ones.

    `published` has a column of text for each source, by parameter.
    `checked` has the further columns of `estimates/main.csv`.
    """
    data = estimate_rows(surface, draws, villages)
    shown = pd.DataFrame(
        {
            "Parameter": data["parameter"],
            "First step": data["first_step"],
            "Estimate (s.e.)": list(map(with_error, data["estimate"], data["se"])),
            "95% interval": list(map(interval_text, data["ci_low"], data["ci_high"])),
        }
    )
    data = data.join(checked.filter(regex="_with_logit$|^identified$|^share_"))
    ends = data["ci_low_with_logit"], data["ci_high_with_logit"]
    shown["With the logit's error"] = list(map(interval_text, *ends))
    if truth:
        shown["True value"] = data["true_value"] = data["parameter"].map(truth)
    for source, texts in published.items():
        shown[source] = [texts.get(name, "") for name in data["parameter"]]
    if villages > 1:
        notes = [
            f"{villages} villages.",
            BOOTSTRAP_NOTE.format(count_points(draws)),
            "The first interval is the published kind, which takes the leaders' logit as known.",
        ]
    else:
        notes = [ONE_VILLAGE]
    if not data["identified"].all():
        notes.append(
            f"{NOT_IDENTIFIED.capitalize()}: {', '.join(data['parameter'][~data['identified']])}."
        )
    if data["on_edge"].any():
        notes.append(f"On the edge of the grid: {', '.join(data['parameter'][data['on_edge']])}.")
    return Table("main_estimates", "Structural estimates", data, [" ".join(notes)], shown=shown)


def interval_text(low: float, high: float, digits: int = 3) -> str:
    return "" if np.isnan(low) else f"[{number(low, digits)}, {number(high, digits)}]"
