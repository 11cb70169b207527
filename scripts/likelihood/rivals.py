"""Score, in every fold, the plain logits and the published model."""

from pathlib import Path
from typing import Any

from mfdiffusion.core.job import run
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.fitting.held_out import FOLDS, score_fold, write_scores
from mfdiffusion.fitting.prediction import PUBLISHED, moments_predictor, plain_predictors
from mfdiffusion.networks.graph import giant_component


def main(villages: list[Path], analysis: Analysis, seed: int, out: Path) -> None:
    giants = [giant_component(village) for village in read_villages(villages)]
    predictors = plain_predictors(analysis.process)
    predictors[PUBLISHED] = moments_predictor(analysis, seed)
    rows: list[dict[str, Any]] = []
    for fold in range(FOLDS):
        rows += score_fold(giants, fold, predictors, analysis.process.outcome)
    write_scores(out, rows)


if __name__ == "__main__":
    run(main)
