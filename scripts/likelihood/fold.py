"""Fit every predictor without one fold of villages, and score it on them."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame, write_frame
from mfdiffusion.data.census import read_survey
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.fitting import prediction
from mfdiffusion.fitting.studies import with_caste
from mfdiffusion.likelihood.specification import Effort, Model
from mfdiffusion.likelihood.variants import leads
from mfdiffusion.networks.graph import giant_component

COLUMNS = ["predictor", "village", "households", "log_score"]


def main(
    villages: list[Path],
    census: Path | None,
    analysis: Analysis,
    effort: Effort,
    fold: int,
    seed: int,
    origin: Origin,
    out: Path,
) -> None:
    whole, process = read_villages(villages), analysis.process
    predictors = prediction.plain_predictors(process)
    predictors[prediction.PUBLISHED] = prediction.moments_predictor(analysis, seed)
    models = {prediction.FULL: Model(process)} | {
        f"likelihood, {k}": v for k, v in leads(process).items()
    }
    predictors |= {k: prediction.likelihood_predictor(v, effort, seed) for k, v in models.items()}
    rows = [
        *prediction.score_fold([*map(giant_component, whole)], fold, predictors, process.outcome)
    ]
    if census:
        casted = with_caste(whole, read_frame(census), read_survey(Inventory(origin.folder)))
        again = {
            f"{name}, and caste": predictors[name] for name in (prediction.NETWORK, prediction.FULL)
        }
        rows += prediction.score_fold([*map(giant_component, casted)], fold, again, process.outcome)
    write_frame(out, pd.DataFrame(rows, columns=COLUMNS))


if __name__ == "__main__":
    run(main)
