"""Tabulate the layers' strengths, and set weighted tastes against unweighted ones."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.inference.checks.comparison import paired_gain
from mfdiffusion.inference.checks.held_out import SIMILAR
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.posterior import read_chains
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.likelihood.variants import SIMILAR_LABELS
from mfdiffusion.studies.microfinance.network import exhibits
from mfdiffusion.studies.microfinance.network.forms import by_layer
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    chains: list[Path],
    weighted_folds: list[Path],
    unweighted_folds: list[Path],
    variants: dict[str, Variant],
    effort: Effort,
    seed: int,
    destination: Destination,
) -> None:
    sample, fits = by_layer(read_villages(villages)), {}
    for (name, variant), path in zip(variants.items(), chains, strict=True):
        fit = LikelihoodEstimator(variant, effort, effort, seed).finish(sample, read_chains(path))
        fits[SIMILAR_LABELS[name]] = fit.estimates
    write_tables(destination, exhibits.layers_table(fits))
    write_figure(destination, "network_strengths", exhibits.strengths_figure, fits)

    weighted, unweighted = scores_in(weighted_folds), scores_in(unweighted_folds)
    gain = paired_gain(weighted, unweighted)._asdict()
    rows = [
        {"tastes": "all links alike", "log_score": unweighted.sum()},
        {"tastes": "weighted by layers", "log_score": weighted.sum(), **gain},
    ]
    write_tables(destination, exhibits.prediction_table(pd.DataFrame(rows)))


def scores_in(folds: list[Path]) -> pd.Series:
    """The similarity model's log score in each village."""
    rows = pd.concat(map(read_frame, folds))
    return rows[rows["predictor"] == SIMILAR].set_index("village")["log_score"]


if __name__ == "__main__":
    run(main)
