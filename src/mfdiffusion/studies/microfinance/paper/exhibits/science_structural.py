"""The structural tables of the Science version."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.frames import stack
from mfdiffusion.inference.moments.refine import Refined
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.reporting.scorecard.noise import between_runs, mean_noise
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.paper.exhibits.estimates import (
    ERRORS,
    by_parameter,
    refined_rows,
)
from mfdiffusion.studies.microfinance.paper.exhibits.science import SIMULATED
from mfdiffusion.studies.microfinance.paper.fresh_draws import AUTHORS_DRAWS
from mfdiffusion.studies.microfinance.paper.readings import SCIENCE_HEADLINE, Weighting
from mfdiffusion.studies.microfinance.published import OF_PAPER

PROCEDURE = (
    f"Each run makes {AUTHORS_DRAWS} draws afresh at every grid point, as the authors' code and "
    "the R replication do. The runs are approximate: a long sweep's mean, plus simulated noise of "
    "that size, and fixed weights are taken without noise. Science uses the Matlab code's rule for "
    "villages with a single taking leader, and R does not. Both have R's two-step weights, unless "
    "another reading is named."
)


def science_estimates_table(
    fits: Mapping[tuple[str, str], tuple[GridSearch, Refined]],
    readings: Mapping[str, Weighting],
    villages: int,
) -> Table:
    """`fits` are by model and reading. Under the headline reading, a model keeps its own name."""
    parts = {}
    for (model, reading), (search, refined) in fits.items():
        name = model if reading == SCIENCE_HEADLINE else f"{model}_{reading}"
        rows = refined_rows(search, refined, villages)
        parts[name] = rows.assign(model=model, reading=reading, label=readings[reading].label)
    data = stack(parts, "analysis")
    titles = data["model"].str.capitalize() + ": " + data["label"]
    shown = by_parameter(data, titles, printed_values(OF_PAPER, "science_estimates"))
    note = (
        f"{villages} villages, the Matlab code's moments, and eigenvector weights on tellers. The "
        f"published values are quoted at second hand. {ERRORS}"
    )
    notes = [note]
    if fits["information", SCIENCE_HEADLINE][0].surface.weighting == "identity":
        notes.append("The headline reading has identity weights here, as few villages require.")
    return Table("science_estimates", "Science: Structural estimates", data, notes, shown=shown)


def science_counterfactual_table(shares: Mapping[str, Floats]) -> Table:
    rows = []
    for scenario, values in shares.items():
        take_up, informed = np.median(values.mean(axis=0), axis=0)
        noise = map(mean_noise, np.median(values, axis=1).T)
        rows.append((scenario, take_up, informed, *noise))
    columns = ["scenario", "take_up", "informed", "take_up_noise", "informed_noise"]
    data = pd.DataFrame(rows, columns=columns)
    note = (
        "Percent of the giant component, as medians across villages. Informed: in time to decide. "
        + SIMULATED
    )
    title = "Science: If those who do not take up told nobody"
    return Table("science_counterfactual", title, data, [note], digits=1, shown=data.iloc[:, :3])


def fresh_draws_tables(science: Mapping[str, pd.DataFrame], r_runs: pd.DataFrame) -> list[Table]:
    """A typical run of each procedure, and how often each estimate comes out.

    `science` has the runs under each reading of the Science version.
    """
    names = {
        "Science" if reading == SCIENCE_HEADLINE else f"Science, {reading}": reading
        for reading in science
    }
    runs = {name: science[reading] for name, reading in names.items()} | {"R": r_runs}
    every = stack(runs, "procedure")
    groups = every.groupby(["procedure", "parameter"], sort=False)
    typical = groups[["estimate", "se"]].median()
    noise = groups[["estimate", "se"]].std().map(_one_run).add_suffix("_noise")
    summary = typical.join(noise).assign(runs=groups.size()).reset_index()
    shares = (
        groups["estimate"].value_counts(normalize=True).sort_index().rename("share").reset_index()
    )
    readings = shares["procedure"].map(names)
    count = f"{groups.size().max():,} runs."
    noise_note = "Medians over runs. Noise is three standard deviations of one run."
    return [
        Table(
            "fresh_draws",
            "A typical run with fresh draws at each grid point",
            summary,
            [noise_note, PROCEDURE],
        ),
        Table(
            "fresh_draws_shares",
            "How often a run with fresh draws gives each estimate",
            shares.assign(reading=readings, runs=groups.size().max()),
            [f"{count} {PROCEDURE}"],
            shown=shares,
        ),
    ]


def _one_run(spread: float) -> float:
    """Our side is a median of many runs, so only the published run is noisy."""
    return between_runs(spread) / 2**0.5
