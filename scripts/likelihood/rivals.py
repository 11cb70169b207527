"""Score, in every fold, the predictors that need regressions or the survey."""

from pathlib import Path
from typing import Any

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.raw.census import read_survey
from mfdiffusion.data.village import read_villages
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.fitting.held_out import FOLDS, FULL, likelihood_predictor, score_fold, write_scores
from mfdiffusion.fitting.prediction import NETWORK, PUBLISHED, moments_predictor, plain_predictors
from mfdiffusion.fitting.studies import with_caste
from mfdiffusion.likelihood.specification import Effort, Model
from mfdiffusion.networks.graph import giant_component


def main(
    villages: list[Path],
    census: Path | None,
    analysis: Analysis,
    effort: Effort,
    seed: int,
    origin: Origin,
    out: Path,
) -> None:
    whole, process = read_villages(villages), analysis.process
    plain = plain_predictors(process)
    contests = [(whole, plain | {PUBLISHED: moments_predictor(analysis, seed)})]
    if census:
        again = {NETWORK: plain[NETWORK], FULL: likelihood_predictor(Model(process), effort, seed)}
        casted = with_caste(whole, read_frame(census), read_survey(Inventory(origin.folder)))
        contests.append((casted, {f"{name}, and caste": fit for name, fit in again.items()}))
    rows: list[dict[str, Any]] = []
    for own, predictors in contests:
        giants = list(map(giant_component, own))
        for fold in range(FOLDS):
            rows += score_fold(giants, fold, predictors, process.outcome)
    write_scores(out, rows)


if __name__ == "__main__":
    run(main)
