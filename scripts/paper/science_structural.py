"""Estimate the Science version's models, run its counterfactual, and repeat its procedure."""

from dataclasses import replace
from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.diffusion.setting import read_settings, with_model
from mfdiffusion.diffusion.specification import MomentSet
from mfdiffusion.estimation.fit import fit_divergence, simulate_divergences
from mfdiffusion.estimation.refine import refine
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.paper.science_structural import (
    fresh_draws_tables,
    science_counterfactual_table,
    science_estimates_table,
)
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.paper.fresh_draws import authors_runs
from mfdiffusion.paper.science_structural import science_analyses, village_shares


def main(
    villages: list[Path],
    logit: Path,
    sample_size: int,
    draws: int,
    bootstrap_draws: int,
    seed: int,
    destination: Destination,
) -> None:
    analyses, fits, runs = science_analyses(draws, sample_size), {}, {}
    information = read_settings(villages, logit, analyses["information"].process, seed)
    for name, analysis in analyses.items():
        settings = [with_model(setting, analysis.model) for setting in information]
        repeated = {"Science": analysis.moments, "R": MomentSet()} if name == "information" else {}
        sets = list(repeated.values()) or [analysis.moments]
        sweeps = simulate_divergences(settings, analysis.grid, sets, analysis.process.draws)
        fit = fit_divergence(sweeps[0], analysis.weighting, bootstrap_draws, seed)
        fits[name] = fit, refine(settings, analysis, sweeps[0], draws, seed)
        for (label, moments), sweep in zip(repeated.items(), sweeps, strict=False):
            theirs = replace(analysis, moments=moments)
            runs[label] = authors_runs(settings, theirs, sweep, draws, bootstrap_draws, seed)
    write_tables(
        destination,
        science_estimates_table(fits, sample_size),
        science_counterfactual_table(village_shares(information, draws, seed)),
        *fresh_draws_tables(runs),
    )


if __name__ == "__main__":
    run(main)
