"""Variations on the 2013 code that might explain the working paper's larger q_p."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.refine import Refined, refine
from mfdiffusion.inference.moments.search import GridSearch, search_grid, simulate_divergences
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis, SimulationOptions
from mfdiffusion.studies.microfinance.paper.dynamics import WORKING_PAPER_POINT, Point, final_shares
from mfdiffusion.villages.village import Village

AS_CODED, FEWER, STATED = "as coded", "one period fewer", "the paper's parameters"


def fit_leads(
    villages: Sequence[Village],
    coefficients: Floats,
    analysis: Analysis,
    draws: int,
    bootstrap_draws: int,
    seed: int,
) -> dict[str, tuple[GridSearch, Refined]]:
    readings = {
        "": analysis.moments,
        ", Matlab's single leader": replace(analysis.moments, matlab_single_leader=True),
        ", alternative moments": replace(analysis.moments, case="alternative"),
    }
    fits = {}
    for timing, options in _timings(analysis.options).items():
        prepared_villages = prepare_giants(villages, coefficients, options, seed)
        merged = simulate_divergences(
            prepared_villages, analysis.grid, list(readings.values()), draws
        )
        for (reading, moments), each in zip(readings.items(), merged, strict=True):
            read = replace(analysis, options=replace(options, draws=draws), moments=moments)
            fits[timing + reading] = (
                search_grid(each, analysis.weighting, bootstrap_draws, seed),
                refine(prepared_villages, read, each, draws, seed),
            )
    return fits


def counterfactuals(
    villages: Sequence[Village],
    coefficients: Floats,
    options: SimulationOptions,
    estimate: Point,
    leads: Mapping[str, tuple[GridSearch, Refined]],
    draws: int,
    seed: int,
) -> dict[tuple[str, str], dict[str, Floats]]:
    """Take-up and informed shares at each timing's estimate and the paper's, then with q_n = 0."""
    timings = _timings(options) | {STATED: options}
    points = {AS_CODED: estimate, FEWER: leads[FEWER][1].point, STATED: WORKING_PAPER_POINT}
    shares = {}
    for timing, timed in timings.items():
        prepared_villages = prepare_giants(villages, coefficients, timed, seed)
        bases = [village.size for village in villages] if timing == FEWER else None
        for scenario, change in (("estimate", {}), ("q_n = 0", {"q_n": 0.0})):
            point = {**points[timing], **change}
            shares[timing, scenario] = final_shares(prepared_villages, point, draws, bases)
    return shares


def _timings(options: SimulationOptions) -> dict[str, SimulationOptions]:
    return {AS_CODED: options, FEWER: replace(options, extra_periods=options.extra_periods - 1)}
