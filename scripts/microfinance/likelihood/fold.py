"""Fit both of the likelihood's models without one fold of villages, and score them on it."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.inference.checks.held_out import (
    score_fold,
    write_scores,
)
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.graph import connected_part
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    options: SimulationOptions,
    effort: Effort,
    fold: int,
    seed: int,
    out: Path,
) -> None:
    variants = Variant(options), similarity_variant(options)
    estimators = [LikelihoodEstimator(variant, effort, effort, seed) for variant in variants]
    predictors = {estimator.predictor_name: estimator.predict for estimator in estimators}
    giants = [connected_part(village) for village in read_villages(villages)]
    write_scores(out, score_fold(giants, fold, predictors, options.outcome))


if __name__ == "__main__":
    run(main)
