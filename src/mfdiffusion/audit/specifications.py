"""Many specifications in one job. Those with the same process and grid share a sweep."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import EstimationError, warn
from mfdiffusion.data.raw.karnataka import realigned
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.bootstrap import interval
from mfdiffusion.estimation.fit import Fit, fit_divergence, simulate_divergences
from mfdiffusion.estimation.refine import Ties, sweep_ties


def fit_specifications(
    villages: Sequence[Village],
    coefficients: Floats,
    analyses: Mapping[str, Analysis],
    bootstrap_draws: int,
    seed: int,
) -> list[dict[str, Any]]:
    groups: dict[str, list[str]] = {}
    for label, analysis in analyses.items():
        groups.setdefault(repr((analysis.process, analysis.grid)), []).append(label)
    rows: dict[str, dict[str, Any]] = {}
    for labels in groups.values():
        first, sets = analyses[labels[0]], list(dict.fromkeys(analyses[n].moments for n in labels))
        settings = make_settings(villages, coefficients, first.process, seed)
        merged = simulate_divergences(settings, first.grid, sets, first.process.draws)
        for label in labels:
            divergence = merged[sets.index(analyses[label].moments)]
            rows[label] = {"specification": label}
            try:
                fit = fit_divergence(divergence, analyses[label].weighting, bootstrap_draws, seed)
            except EstimationError as error:
                warn(f"the specification {label!r} is left blank: {error}")
            else:
                ties = sweep_ties(settings, analyses[label], divergence, fit.surface, seed)
                rows[label] |= dict(_summary(fit, ties))
    return [rows[label] for label in analyses]


def fit_realigned(
    villages: Sequence[Village],
    simulated: int,
    census: dict[str, Array],
    analyses: Mapping[str, Analysis],
    bootstrap_draws: int,
    seed: int,
) -> list[dict[str, Any]]:
    """With shifted covariate files repaired, if there are any, and the logit fitted again.

    All the villages enter the logit, and the first `simulated` of them the estimate.
    """
    from mfdiffusion.estimation.logit import fit_leader_logit  # statsmodels takes 50 MB.

    repaired = [realigned(village, census) for village in villages]
    if not any(repaired):
        return []
    villages = [new or old for new, old in zip(repaired, villages, strict=True)]
    rows = []
    for label, analysis in analyses.items():
        coefficients = fit_leader_logit(villages, analysis.process.outcome).coefficients
        one = {label: analysis}
        rows += fit_specifications(villages[:simulated], coefficients, one, bootstrap_draws, seed)
    return rows


def _summary(fit: Fit, ties: Ties) -> Iterator[tuple[str, float]]:
    point = fit.surface.point()
    for name in ("q_n", "q_p"):
        yield name, point[name]
        yield from zip((f"{name}_low", f"{name}_high"), interval(fit.draws[name]), strict=True)
    yield "p_value", float((fit.draws["q_p"] <= fit.draws["q_n"]).mean())
    yield "on_edge", any(map(fit.surface.on_edge, point))
    for name in ("q_n", "q_p"):
        ends = ties.get(name, (math.nan, math.nan))
        yield from zip((f"{name}_tie_low", f"{name}_tie_high"), ends, strict=True)
