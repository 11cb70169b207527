"""Other readings of the working paper, which may explain its larger q_p."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mfdiffusion.core.arrays import Floats
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis, Process
from mfdiffusion.estimation.fit import Fit, fit_divergence, simulate_divergences
from mfdiffusion.paper.dynamics import Point, final_shares

AS_CODED, FEWER = "as coded", "one period fewer"


def fit_leads(
    villages: Sequence[Village],
    coefficients: Floats,
    analysis: Analysis,
    draws: int,
    bootstrap_draws: int,
    seed: int,
) -> dict[str, Fit]:
    readings = {
        "": analysis.moments,
        ", Matlab's single leader": replace(analysis.moments, matlab_single_leader=True),
        ", alternative moments": replace(analysis.moments, case="alternative"),
    }
    fits = {}
    for timing, process in _timings(analysis.process).items():
        settings = make_settings(villages, coefficients, process, seed)
        merged = simulate_divergences(settings, analysis.grid, list(readings.values()), draws)
        for reading, each in zip(readings, merged, strict=True):
            fits[timing + reading] = fit_divergence(each, analysis.weighting, bootstrap_draws, seed)
    return fits


def counterfactuals(
    villages: Sequence[Village],
    coefficients: Floats,
    process: Process,
    estimate: Point,
    leads: Mapping[str, Fit],
    draws: int,
    seed: int,
) -> dict[tuple[str, str], dict[str, Floats]]:
    """Take-up and informed shares at each timing's estimate, and then with q_n = 0."""
    points = {AS_CODED: estimate, FEWER: leads[FEWER].surface.point()}
    shares = {}
    for timing, timed in _timings(process).items():
        settings = make_settings(villages, coefficients, timed, seed)
        bases = [village.size for village in villages] if timing == FEWER else None
        for scenario, change in (("estimate", {}), ("q_n = 0", {"q_n": 0.0})):
            point = {**points[timing], **change}
            shares[timing, scenario] = final_shares(settings, point, draws, bases)
    return shares


def _timings(process: Process) -> dict[str, Process]:
    return {AS_CODED: process, FEWER: replace(process, extra_periods=process.extra_periods - 1)}
