"""Fit weighted tastes without one fold of villages, and score them on it."""

from dataclasses import replace
from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.inference.checks.held_out import score_fold, write_scores
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.specification import Effort, similarity_variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.network.forms import by_number_of_layers
from mfdiffusion.villages.storage import read_villages


def main(
    villages: list[Path],
    options: SimulationOptions,
    effort: Effort,
    fold: int,
    seed: int,
    out: Path,
) -> None:
    variant = replace(similarity_variant(options), unweighted_talk=True)
    estimator = LikelihoodEstimator(variant, effort, effort, seed)
    predictors = {estimator.predictor_name: estimator.predict}
    weighted = by_number_of_layers(read_villages(villages))
    write_scores(out, score_fold(weighted, fold, predictors, options.outcome))


if __name__ == "__main__":
    run(main)
