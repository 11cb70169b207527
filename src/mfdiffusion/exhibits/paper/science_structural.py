"""The structural tables of the Science version."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.frames import stack
from mfdiffusion.exhibits.paper.science import SIMULATED
from mfdiffusion.exhibits.paper.structural import Fits, refined_table
from mfdiffusion.exhibits.tables import Table
from mfdiffusion.paper.fresh_draws import AUTHORS_DRAWS
from mfdiffusion.scorecard.noise import between_runs, mean_noise

PROCEDURE = (
    f"Each run makes {AUTHORS_DRAWS} draws afresh at every grid point, as the authors do. The runs "
    "are approximate: a long sweep's mean, plus simulated noise of that size. Science uses the "
    "Matlab code's rule for villages with a single taking leader, and R does not."
)


def science_estimates_table(fits: Fits, villages: int) -> Table:
    weighting = next(iter(fits.values()))[0].surface.weighting.replace("_", "-").capitalize()
    note = f"{weighting} weights, the Matlab code's moments, and eigenvector weights on tellers."
    return refined_table("science_estimates", "Science: Structural estimates", fits, villages, note)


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


def fresh_draws_tables(runs: Mapping[str, pd.DataFrame]) -> list[Table]:
    """A typical run of each procedure, and how often each estimate comes out."""
    every = stack(runs, "procedure")
    groups = every.groupby(["procedure", "parameter"], sort=False)
    typical = groups[["estimate", "se"]].median()
    noise = groups[["estimate", "se"]].std().map(_one_run).add_suffix("_noise")
    summary = typical.join(noise).assign(runs=groups.size()).reset_index()
    shares = (
        groups["estimate"].value_counts(normalize=True).sort_index().rename("share").reset_index()
    )
    count = f"{groups.size().max():,} runs."
    noise_note = "Medians over runs. Noise is three standard deviations of one run."
    return [
        Table(
            "fresh_draws",
            "A typical run of the authors' procedure",
            summary,
            [noise_note, PROCEDURE],
        ),
        Table(
            "fresh_draws_shares",
            "How often the authors' procedure gives each estimate",
            shares,
            [f"{count} {PROCEDURE}"],
        ),
    ]


def _one_run(spread: float) -> float:
    """Our side is a median of many runs, so only the published run is noisy."""
    return between_runs(spread) / 2**0.5
