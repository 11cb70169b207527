"""Estimate the Science version's models under each reading, and run its counterfactual."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.specification import MomentSet
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.fit import fit_divergence, simulate_divergences
from mfdiffusion.estimation.refine import refine
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.paper.reading_charts import science_chart
from mfdiffusion.exhibits.paper.science_structural import (
    fresh_draws_tables,
    science_counterfactual_table,
    science_estimates_table,
)
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.paper.fresh_draws import authors_runs
from mfdiffusion.paper.readings import SCIENCE_HEADLINE, Weighting
from mfdiffusion.paper.science_structural import science_analyses, village_shares
from mfdiffusion.paper.science_weights import estimate_weighted


def main(
    villages: list[Path],
    logit: Path,
    readings: dict[str, Weighting],
    sample_size: int,
    draws: int,
    bootstrap_draws: int,
    seed: int,
    destination: Destination,
) -> None:
    analyses = science_analyses(draws, sample_size)
    information, endorsement = analyses["information"], analyses["endorsement"]

    # One sweep serves every reading of the weights, and R's moments too.
    settings = read_settings(villages, logit, information.process, seed)
    in_r = replace(information, moments=MomentSet())
    sweep, r_sweep = simulate_divergences(
        settings, information.grid, [information.moments, in_r.moments], information.process.draws
    )
    fits, runs = {}, {}
    for name, reading in readings.items():
        fit, refined, runs[name] = estimate_weighted(
            settings, information, sweep, reading, draws, bootstrap_draws, seed
        )
        fits["information", name] = fit, refined
    surface_of = partial(compute_surface, weighting=in_r.weighting)
    r_runs = authors_runs(settings, in_r, r_sweep, surface_of, draws, bootstrap_draws, seed)

    swayed = read_settings(villages, logit, endorsement.process, seed)
    (sweep,) = simulate_divergences(
        swayed, endorsement.grid, [endorsement.moments], endorsement.process.draws
    )
    fits["endorsement", SCIENCE_HEADLINE] = (
        fit_divergence(sweep, endorsement.weighting, bootstrap_draws, seed),
        refine(swayed, endorsement, sweep, draws, seed),
    )

    estimates = science_estimates_table(fits, readings, sample_size)
    counterfactual = science_counterfactual_table(village_shares(settings, draws, seed))
    write_tables(destination, estimates, counterfactual, *fresh_draws_tables(runs, r_runs))
    write_figure(destination, "science_readings", science_chart, estimates.data)


if __name__ == "__main__":
    run(main)
