"""A user's program, written against release 0e85630. `numbers.json` is what it returned there.

Its surveys are made up by the program for release 0b0b870. It works in the current folder.
"""

import runpy
from pathlib import Path

import mfdiffusion
from mfdiffusion.cli.main import main

EARLIER = runpy.run_path(str(Path(__file__).parents[1] / "release_0b0b870" / "program.py"))
SETTINGS = """\
analyses:
  main:
    model: nested
    weighting: identity
    draws: 20
    grid: {q_n: [0.05, 0.1, 0.2], q_p: [0.2, 0.4, 0.6], rho: [-0.5, 0.5]}
bootstrap: {draws: 10}
"""
SEEDING_SETTINGS = "seeding: {choice_draws: 20, scoring_draws: 40, parameter_draws: 4}\n"
COLUMNS = (
    "--village village --household id --nominations friend? --leader told --adoption-period joined "
    "--never 9999 --start 2018 --periods 2021 --covariates rooms,work"
)
QUIET = "--threads 1 --quiet"
SHORT = f"--method likelihood --effective-size 1000 --max-sweeps 100 {QUIET}"
# The advice goes beside its fit, so that the archive holds that fit only once.
SEED = f"seed similarity --out similarity --villages whole -k 2 --configfile seeding.yaml {QUIET}"
COMMANDS = (
    f"import whole_survey.csv --out whole {COLUMNS}",
    f"import gappy_survey.csv --out gappy {COLUMNS} --adopted member",
    f"estimate whole --out moments --configfile settings.yaml --no-similarity-check {QUIET}",
    f"estimate gappy --out likelihood --no-similarity-check {SHORT}",
    f"estimate gappy --out similarity --similarity {SHORT}",
    SEED,
)
FITS = ("moments", "likelihood", "similarity")


def whole_survey():
    return EARLIER["survey"](EARLIER["OLD"][:4], 3)


def gappy_survey():
    """Every seventh household has no date, and every other one of those no outcome either."""
    survey = whole_survey()
    survey["member"] = (survey["joined"] != 9999).astype("Int64").mask(survey.index % 14 == 3)
    survey["joined"] = survey["joined"].astype("Int64").mask(survey.index % 7 == 3)
    return survey


def use_saved_fit(folder, name):
    """The tables of the fit in that folder, and its advice, under keys that start with `name`."""
    fit = mfdiffusion.load_estimation(folder)
    frames = {"estimates": fit.estimates, "logit": fit.logit, "checks": fit.checks}
    frames["draws"] = fit.draws.describe().reset_index()
    seeding = mfdiffusion.choose_seeds(fit, 2, **EARLIER["SEEDING"])
    frames["strategies"] = seeding.strategies
    frames["seeds"] = seeding.households.query("strategy == 'greedy'")
    return {f"{name}: {table}": frame for table, frame in frames.items()}


def results():
    whole_survey().to_csv("whole_survey.csv", index=False)
    gappy_survey().to_csv("gappy_survey.csv", index=False)
    Path("settings.yaml").write_text(SETTINGS)
    Path("seeding.yaml").write_text(SEEDING_SETTINGS)
    for command in COMMANDS:
        assert main(command.split()) == 0, command
    return {key: frame for name in FITS for key, frame in use_saved_fit(name, name).items()}
