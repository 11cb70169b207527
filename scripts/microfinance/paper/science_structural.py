"""Estimate the Science version's models under each reading, and run its counterfactual."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.inference.moments.criterion import compute_surface
from mfdiffusion.inference.moments.refine import refine
from mfdiffusion.inference.moments.search import search_grid, simulate_divergences
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import MomentSet
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.paper.exhibits.reading_charts import science_chart
from mfdiffusion.studies.microfinance.paper.exhibits.science_structural import (
    fresh_draws_tables,
    science_counterfactual_table,
    science_estimates_table,
)
from mfdiffusion.studies.microfinance.paper.fresh_draws import authors_runs
from mfdiffusion.studies.microfinance.paper.readings import SCIENCE_HEADLINE, Weighting
from mfdiffusion.studies.microfinance.paper.science_structural import (
    science_analyses,
    village_shares,
)
from mfdiffusion.studies.microfinance.paper.science_weights import estimate_weighted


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
    prepared_villages = read_prepared(villages, logit, information.options, seed)
    in_r = replace(information, moments=MomentSet())
    sweep, r_sweep = simulate_divergences(
        prepared_villages,
        information.grid,
        [information.moments, in_r.moments],
        information.options.draws,
    )
    fits, runs = {}, {}
    for name, reading in readings.items():
        search, refined, runs[name] = estimate_weighted(
            prepared_villages, information, sweep, reading, draws, bootstrap_draws, seed
        )
        fits["information", name] = search, refined
    surface_of = partial(compute_surface, weighting=in_r.weighting)
    r_runs = authors_runs(
        prepared_villages, in_r, r_sweep, surface_of, draws, bootstrap_draws, seed
    )

    swayed = read_prepared(villages, logit, endorsement.options, seed)
    (sweep,) = simulate_divergences(
        swayed, endorsement.grid, [endorsement.moments], endorsement.options.draws
    )
    fits["endorsement", SCIENCE_HEADLINE] = (
        search_grid(sweep, endorsement.weighting, bootstrap_draws, seed),
        refine(swayed, endorsement, sweep, draws, seed),
    )

    estimates = science_estimates_table(fits, readings, sample_size)
    counterfactual = science_counterfactual_table(village_shares(prepared_villages, draws, seed))
    write_tables(destination, estimates, counterfactual, *fresh_draws_tables(runs, r_runs))
    write_figure(destination, "science_readings", science_chart, estimates.data)


if __name__ == "__main__":
    run(main)
