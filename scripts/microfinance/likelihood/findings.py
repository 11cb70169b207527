"""Set the fitted models against held-out villages, the published estimator and the panel."""

from pathlib import Path

import numpy as np
import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.checks.prediction import summarise_scores
from mfdiffusion.inference.likelihood.chains import UNHEARD
from mfdiffusion.model.models import WITH_OUTSIDE, WITH_TASTES
from mfdiffusion.model.prepared import read_prepared, with_coefficients, with_model
from mfdiffusion.model.specification import Analysis
from mfdiffusion.model.uncertainty import read_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit.tables import prediction_table
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.studies.microfinance.likelihood import exhibits
from mfdiffusion.studies.microfinance.likelihood.findings import moments_on_planted, take_up_paths
from mfdiffusion.studies.microfinance.raw.census import read_panel


def main(
    villages: list[Path],
    logit: Path,
    folds: list[Path],
    rivals: Path,
    panel: list[Path],
    estimates: list[Path],
    draws: list[Path],
    analysis: Analysis,
    data_sets: int,
    seed: int,
    origin: Origin,
    destination: Destination,
) -> None:
    prepared_villages = read_prepared(villages, logit, analysis.options, seed)
    on_data, truth = (
        dict(pd.read_csv(path)[["parameter", "estimate"]].to_numpy()) for path in estimates
    )
    del truth[UNHEARD]  # It follows from the parameters, and is not one.
    models = {"moments": analysis.model, "likelihood": WITH_OUTSIDE, "similarity": WITH_TASTES}
    drawn = dict(zip(models, map(read_draws, draws), strict=True))
    coefficients = drawn["likelihood"].coefficients.mean(axis=0)
    fitted = [with_coefficients(prepared, coefficients) for prepared in prepared_villages]
    planted = pd.DataFrame(moments_on_planted(fitted, truth, analysis, data_sets, seed))
    write_tables(destination, exhibits.planted_table(planted, truth, on_data))

    under = {
        name: [with_model(each, model) for each in prepared_villages]
        for name, model in models.items()
    }
    paths = pd.DataFrame(
        {name: take_up_paths(under[name], drawn[name], seed) for name in drawn}
    ).reset_index()
    # The authors' panel is by trimester, and other periods do not line up with it.
    observed = panel and analysis.options.period == "trimesters"
    if observed:
        paths = paths.merge(read_panel(Inventory(origin.folder)).astype({"village": str}), "left")
    by_period = exhibits.panel_table(paths if observed else paths.assign(observed=np.nan))
    summary = summarise_scores(pd.concat(map(read_frame, [rivals, *folds])))
    write_tables(destination, by_period, prediction_table(summary, "likelihood_prediction"))
    write_figure(destination, "likelihood_by_period", exhibits.panel_figure, by_period)
    write_figure(destination, "likelihood_log_scores", exhibits.prediction_figure, summary)


if __name__ == "__main__":
    run(main)
