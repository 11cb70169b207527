"""Fit the likelihood without one fold of villages, and score it on it."""

from pathlib import Path

from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.fitting.held_out import FULL, likelihood_predictor, score_fold, write_scores
from mfdiffusion.likelihood.specification import Effort, Model
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path], process: Process, effort: Effort, fold: int, seed: int, out: Path
) -> None:
    predictors = {FULL: likelihood_predictor(Model(process), effort, seed)}
    giants = [giant_component(village) for village in read_villages(villages)]
    write_scores(out, score_fold(giants, fold, predictors, process.outcome))


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
