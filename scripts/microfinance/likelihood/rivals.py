"""Score, in every fold, the baseline logits and the published model."""

from pathlib import Path
from typing import Any

from mfdiffusion.core.job import run
from mfdiffusion.inference.checks.held_out import FOLDS, score_fold, write_scores
from mfdiffusion.inference.checks.prediction import (
    baseline_predictors,
)
from mfdiffusion.inference.moments.estimator import MomentsEstimator
from mfdiffusion.model.specification import Analysis
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.storage import read_villages


def main(villages: list[Path], analysis: Analysis, seed: int, out: Path) -> None:
    estimator = MomentsEstimator(analysis, bootstrap_draws=0, seed=seed)  # Predicting needs none.
    giants = [connected_part(village) for village in read_villages(villages)]
    predictors = baseline_predictors(estimator.options)
    predictors[estimator.predictor_name] = estimator.predict
    rows: list[dict[str, Any]] = []
    for fold in range(FOLDS):
        rows += score_fold(giants, fold, predictors, estimator.options.outcome)
    write_scores(out, rows)


if __name__ == "__main__":
    run(main)
