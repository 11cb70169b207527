"""`mfdiffusion simulate`."""

import argparse
from collections.abc import Sequence

from mfdiffusion.api.folders import holds_tables, read_to_advise
from mfdiffusion.api.saving import find_saved_fit, load
from mfdiffusion.api.simulation import DRAWS, HOUSEHOLDS, run_scenario
from mfdiffusion.api.simulation_request import Scenario, make_scenario, with_seeds
from mfdiffusion.cli.terminal import print_curves
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.importing.survey.own import read_own_villages
from mfdiffusion.inference.fit import Fit
from mfdiffusion.villages.description import describe_villages
from mfdiffusion.villages.village import Village


def simulate(flags: argparse.Namespace) -> None:
    scenario = read_scenario(flags)
    villages, of_seeds = with_seeds(
        read_simulated(flags, scenario.fit), flags.seeds, flags.encoding
    )
    print(describe_villages(villages, verb="Simulating", covariates=scenario.take_up is None))
    print(scenario.description)
    draws = DRAWS if flags.draws is None else flags.draws
    result = run_scenario(
        scenario, villages, of_seeds, draws, flags.seed, flags.sociability, flags.allow
    )
    print_curves(result.curves, draws)
    result.save(flags.out)
    print(f"\nEach household's rows are in {flags.out / HOUSEHOLDS}.")
    print(f"The curves are drawn in {flags.out / 'figures/simulated_adoption.png'}.")


def read_scenario(flags: argparse.Namespace) -> Scenario:
    """The stated rates, the fit, or else the fit that is saved in the folder."""
    if flags.fit and flags.parameters:
        raise ConfigError("give either --fit or --parameters, and not both.")
    fit = None
    if flags.fit or not flags.parameters:
        if not (flags.fit or find_saved_fit(flags.folder)):
            raise ConfigError(
                "say what to simulate: --fit with a saved fit, or --parameters such as "
                "q_n=0.1,q_p=0.5 with --take-up."
            )
        fit = load(flags.fit or flags.folder, flags.model)
    return make_scenario(fit or _point(flags.parameters), flags.take_up, flags.model)


def read_simulated(
    flags: argparse.Namespace, fit: Fit | None, also: Sequence[str] = ()
) -> Sequence[Village]:
    """The folder's tables, with the columns `also`, or else the villages of its saved fit."""
    if not holds_tables(flags.folder) and find_saved_fit(flags.folder):
        if fit and not flags.fit:
            return fit.villages
        raise ConfigError(
            f"{flags.folder}: is a saved fit, so takes neither --fit nor --parameters. To use "
            "those, name a folder with the three tables."
        )
    if fit and flags.take_up is None:
        return read_to_advise(flags.folder, fit.villages, flags.encoding, also)
    return read_own_villages(flags.folder, flags.encoding, covariates=(), also=also)


def _point(assignments: Sequence[str]) -> dict[str, float]:
    point = {}
    for assignment in assignments:
        name, _, text = (part.strip() for part in assignment.rpartition("="))
        if name in point:
            raise ConfigError(f"--parameters: {name} is given twice.")
        try:
            point[name] = float(text)
        except ValueError:
            raise ConfigError(
                f"--parameters: {assignment!r} is not a name and a number, such as q_n=0.1."
            ) from None
    return point
