"""Fit both of the likelihood's models without one fold of villages, and score them on it."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.fitting.held_out import (
    FULL,
    SIMILAR,
    likelihood_predictor,
    score_fold,
    write_scores,
)
from mfdiffusion.likelihood.specification import Effort, Model, similarity_model
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path], process: Process, effort: Effort, fold: int, seed: int, out: Path
) -> None:
    models = {FULL: Model(process), SIMILAR: similarity_model(process)}
    predictors = {name: likelihood_predictor(model, effort, seed) for name, model in models.items()}
    giants = [giant_component(village) for village in read_villages(villages)]
    write_scores(out, score_fold(giants, fold, predictors, process.outcome))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
