"""Fit both of the likelihood's models without one fold of villages, and score them on it."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.inference.checks.held_out import (
    FULL,
    SIMILAR,
    likelihood_predictor,
    score_fold,
    write_scores,
)
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import read_villages


def main(
    villages: list[Path],
    options: SimulationOptions,
    effort: Effort,
    fold: int,
    seed: int,
    out: Path,
) -> None:
    models = {FULL: Variant(options), SIMILAR: similarity_variant(options)}
    predictors = {name: likelihood_predictor(model, effort, seed) for name, model in models.items()}
    giants = [giant_component(village) for village in read_villages(villages)]
    write_scores(out, score_fold(giants, fold, predictors, options.outcome))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
