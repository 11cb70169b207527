"""`mfdiffusion experiment` and `mfdiffusion plan`."""

import argparse
import textwrap

from mfdiffusion.api.experiment import run_experiment
from mfdiffusion.api.folders import Data, holds_tables, read_to_fit
from mfdiffusion.api.lottery_request import DesignColumns
from mfdiffusion.api.plan_request import PowerRequest, require_only_a_draw
from mfdiffusion.api.planning import run_plan
from mfdiffusion.api.request import request_fit
from mfdiffusion.api.saving import find_saved_fit, load
from mfdiffusion.api.simulation_request import with_seeds
from mfdiffusion.cli.simulate import read_scenario, read_simulated
from mfdiffusion.cli.terminal import WIDTH, as_text
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parallel import Execution
from mfdiffusion.importing.survey.own import read_own_villages
from mfdiffusion.importing.survey.recoding import coding_of
from mfdiffusion.inference.evidence import LOTTERY_EVIDENCE
from mfdiffusion.provenance.out_folder import LOTTERY
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE
from mfdiffusion.reporting.lottery import MEANINGS
from mfdiffusion.reporting.planning import asking_note, verdict, with_errors


def experiment(flags: argparse.Namespace) -> None:
    columns = DesignColumns(flags.block, flags.eligible, flags.study)
    fit = load(flags.fit, flags.model) if flags.fit else None
    of_fit = [covariate.name for covariate in coding_of(fit.villages)] if fit else []
    data = _read_experiment(flags, [*columns.names, *of_fit])
    villages, of_seeds = with_seeds(data.villages, flags.seeds, flags.encoding)
    result = run_experiment(
        villages, of_seeds, columns, fit, flags.seed, flags.allow, data.synthetic
    )
    result.save(flags.out)
    if data.synthetic:
        print(f"{SYNTHETIC_NOTICE}.")
    print(textwrap.fill(LOTTERY_EVIDENCE, WIDTH), result._run["design"], sep="\n")
    print("", as_text(result.effects, digits=4), "", *MEANINGS, sep="\n")
    print(f"\nThe test of balance has p = {result.balance['p'].iloc[-1]:.2g}.")
    print(f"Open {flags.out / 'article.html'} for take-up by exposure.")


def plan(flags: argparse.Namespace) -> None:
    columns = DesignColumns(flags.block, flags.eligible, flags.study)
    designs = flags.village_counts, flags.told, flags.data_sets, flags.ask_heard, flags.sociability
    request, fit = None, None
    if flags.fit or flags.parameters or find_saved_fit(flags.folder):
        scenario = read_scenario(flags)
        request, fit = PowerRequest(scenario, *designs, flags.allow), scenario.fit
    else:
        require_only_a_draw(flags.draw, [flags.take_up, flags.model, *designs])
    villages = read_simulated(flags, fit, columns.names)
    execution = Execution(flags.threads, progress=not flags.quiet)
    result = run_plan(villages, columns, request, flags.draw, flags.seed, execution)
    result.save(flags.out)
    if request:
        print(request.scenario.description)
        print("If so, two-sided 5% tests would find the effect of a told neighbour this often.")
        print("Monte Carlo errors are in brackets.")
        print("", as_text(with_errors(result.power), digits=4), "", verdict(result.power), sep="\n")
        print(f"The power is drawn in {flags.out / 'figures/power_curves.png'}.")
    if len(result.asking):
        widths = result.asking[["parameter", "without_answers", "with_answers"]]
        print("", as_text(widths), textwrap.fill(asking_note(result.asking), WIDTH), sep="\n")
    if flags.draw:
        print(
            f"Drew {result.lottery['chosen'].sum():,} households with the seed "
            f"{result._run['seed']}. They have chosen = 1 in {flags.out / LOTTERY}."
        )


def _read_experiment(flags: argparse.Namespace, columns: list[str]) -> Data:
    """The folder's three tables with these columns or, if it has none, a study's own files."""
    if flags.folder.is_dir() and not holds_tables(flags.folder):
        if find_saved_fit(flags.folder):
            raise InputError(
                f"{flags.folder}: is a saved fit. Name the folder of the three tables, and pass "
                "the fit as --fit."
            )
        keywords = {"data_dir": str(flags.folder), "covariates": flags.covariates}
        return read_to_fit(flags.folder, request_fit(keywords, "likelihood"))
    return Data(read_own_villages(flags.folder, flags.encoding, flags.covariates, columns), False)
