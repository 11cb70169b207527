"""Many specifications in one job. Those with the same options and grid share a sweep."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import EstimationError, warn
from mfdiffusion.inference.moments.bootstrap import interval
from mfdiffusion.inference.moments.refine import Ties, sweep_ties
from mfdiffusion.inference.moments.search import GridSearch, search_grid, simulate_divergences
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis
from mfdiffusion.studies.microfinance.raw.karnataka import realigned
from mfdiffusion.villages.village import Village


def fit_specifications(
    villages: Sequence[Village],
    coefficients: Floats,
    analyses: Mapping[str, Analysis],
    bootstrap_draws: int,
    seed: int,
) -> list[dict[str, Any]]:
    """A row of estimates for each labelled analysis. One that cannot be estimated is blank."""
    groups: dict[str, list[str]] = {}
    for label, analysis in analyses.items():
        groups.setdefault(repr((analysis.options, analysis.grid)), []).append(label)
    rows: dict[str, dict[str, Any]] = {}
    for labels in groups.values():
        first = analyses[labels[0]]
        sets = list(dict.fromkeys(analyses[label].moments for label in labels))
        prepared_villages = prepare_giants(villages, coefficients, first.options, seed)
        merged = simulate_divergences(prepared_villages, first.grid, sets, first.options.draws)
        for label in labels:
            divergence = merged[sets.index(analyses[label].moments)]
            rows[label] = {"specification": label}
            try:
                search = search_grid(divergence, analyses[label].weighting, bootstrap_draws, seed)
            except EstimationError as error:
                warn(f"the specification {label!r} is left blank: {error}")
            else:
                ties = sweep_ties(
                    prepared_villages, analyses[label], divergence, search.surface, seed
                )
                rows[label] |= _summary(search, ties)
    return [rows[label] for label in analyses]


def fit_realigned(
    villages: Sequence[Village],
    simulated: int,
    census: dict[str, Array],
    analyses: Mapping[str, Analysis],
    bootstrap_draws: int,
    seed: int,
) -> list[dict[str, Any]]:
    """As `fit_specifications`, with shifted covariate files repaired and the logit fitted again.

    All the villages enter the logit, and the first `simulated` of them the estimate. If no file
    is shifted, there are no rows.
    """
    from mfdiffusion.inference.moments.logit import fit_leader_logit  # statsmodels takes 50 MB.

    repaired = [realigned(village, census) for village in villages]
    if not any(repaired):
        return []
    villages = [new or old for new, old in zip(repaired, villages, strict=True)]
    rows = []
    for label, analysis in analyses.items():
        coefficients = fit_leader_logit(villages, analysis.options.outcome).coefficients
        one = {label: analysis}
        rows += fit_specifications(villages[:simulated], coefficients, one, bootstrap_draws, seed)
    return rows


def _summary(search: GridSearch, ties: Ties) -> dict[str, float]:
    """One specification's columns of `audit_specifications`."""
    point, row = search.surface.point(), {}
    for name in ("q_n", "q_p"):
        row[name] = point[name]
        row[f"{name}_low"], row[f"{name}_high"] = interval(search.draws[name])
    row["p_value"] = float((search.draws["q_p"] <= search.draws["q_n"]).mean())
    row["on_edge"] = any(search.surface.on_edge(name) for name in point)
    for name in ("q_n", "q_p"):
        row[f"{name}_tie_low"], row[f"{name}_tie_high"] = ties.get(name, (math.nan, math.nan))
    return row
