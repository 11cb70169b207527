"""Score, in every fold, the plain logits and the published model."""

from pathlib import Path
from typing import Any

from mfdiffusion.core.job import run
from mfdiffusion.inference.checks.held_out import FOLDS, score_fold, write_scores
from mfdiffusion.inference.checks.prediction import (
    PUBLISHED,
    baseline_predictors,
    moments_predictor,
)
from mfdiffusion.model.specification import Analysis
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import read_villages


def main(villages: list[Path], analysis: Analysis, seed: int, out: Path) -> None:
    giants = [giant_component(village) for village in read_villages(villages)]
    predictors = baseline_predictors(analysis.options)
    predictors[PUBLISHED] = moments_predictor(analysis, seed)
    rows: list[dict[str, Any]] = []
    for fold in range(FOLDS):
        rows += score_fold(giants, fold, predictors, analysis.options.outcome)
    write_scores(out, rows)


if __name__ == "__main__":
    run(main)
