"""Variations on the 2013 code that might explain the working paper's larger q_p."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mfdiffusion.core.arrays import Floats
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis, Process
from mfdiffusion.estimation.fit import Fit, fit_divergence, simulate_divergences
from mfdiffusion.estimation.refine import Refined, refine
from mfdiffusion.paper.dynamics import WORKING_PAPER_POINT, Point, final_shares

AS_CODED, FEWER, STATED = "as coded", "one period fewer", "the paper's parameters"


def fit_leads(
    villages: Sequence[Village],
    coefficients: Floats,
    analysis: Analysis,
    draws: int,
    bootstrap_draws: int,
    seed: int,
) -> dict[str, tuple[Fit, Refined]]:
    readings = {
        "": analysis.moments,
        ", Matlab's single leader": replace(analysis.moments, matlab_single_leader=True),
        ", alternative moments": replace(analysis.moments, case="alternative"),
    }
    fits = {}
    for timing, process in _timings(analysis.process).items():
        settings = make_settings(villages, coefficients, process, seed)
        merged = simulate_divergences(settings, analysis.grid, list(readings.values()), draws)
        for (reading, moments), each in zip(readings.items(), merged, strict=True):
            read = replace(analysis, process=replace(process, draws=draws), moments=moments)
            fits[timing + reading] = (
                fit_divergence(each, analysis.weighting, bootstrap_draws, seed),
                refine(settings, read, each, draws, seed),
            )
    return fits


def counterfactuals(
    villages: Sequence[Village],
    coefficients: Floats,
    process: Process,
    estimate: Point,
    leads: Mapping[str, tuple[Fit, Refined]],
    draws: int,
    seed: int,
) -> dict[tuple[str, str], dict[str, Floats]]:
    """Take-up and informed shares at each timing's estimate and the paper's, then with q_n = 0."""
    timings = _timings(process) | {STATED: process}
    points = {AS_CODED: estimate, FEWER: leads[FEWER][1].point, STATED: WORKING_PAPER_POINT}
    shares = {}
    for timing, timed in timings.items():
        settings = make_settings(villages, coefficients, timed, seed)
        bases = [village.size for village in villages] if timing == FEWER else None
        for scenario, change in (("estimate", {}), ("q_n = 0", {"q_n": 0.0})):
            point = {**points[timing], **change}
            shares[timing, scenario] = final_shares(settings, point, draws, bases)
    return shares


def _timings(process: Process) -> dict[str, Process]:
    return {AS_CODED: process, FEWER: replace(process, extra_periods=process.extra_periods - 1)}
