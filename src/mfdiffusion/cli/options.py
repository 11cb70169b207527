"""The commands and their flags."""

import argparse
from pathlib import Path
from typing import Any

from mfdiffusion.cli.import_flags import add_import_flags
from mfdiffusion.cli.values import Parser, list_of, names, path
from mfdiffusion.core.layout import installed_version, workflow_root

SOCIABILITY = "of those not asked about their links: 1 is as the rest (default), and 0 adds no link"


def make_parser() -> argparse.ArgumentParser:
    parser = Parser("mfdiffusion", description="Village network studies, rebuilt.")
    parser.add_argument("--version", action="version", version=installed_version("mfdiffusion"))
    command = parser.add_subparsers(dest="command", required=True).add_parser
    command("run", help="run the workflow here; takes Snakemake's arguments")
    add_import_flags(
        command("import", help="turn a survey with one row a household into three tables")
    )
    _add_fitting(command("estimate", help="fit the model to a folder of villages"))
    seed = command("seed", help="fit the model, and rank whom to tell first")
    _add_fitting(seed)
    seed.add_argument("-k", "--k", type=int, help="households to tell in each village (5)")
    seed.add_argument(
        "--villages", type=path, metavar="NEW", help="advise on this folder's villages"
    )
    seed.add_argument(
        "--seeds", type=path, metavar="FILE", help="also score this table of village and household"
    )
    seed.add_argument(
        "--allow",
        **list_of("range"),
        help="advise although a covariate of the new villages lies far outside the fit's range",
    )
    _add_simulation(
        command("simulate", help="simulate the spread, from a fit or from stated rates")
    )
    _add_experiment(command("experiment", help="analyse a lottery of who was told first"))
    _add_plan(command("plan", help="tell the power of such a lottery, and draw one"))
    both = command("compare-fits", help="say which of two fits predicts held-out outcomes better")
    both.add_argument("first", type=path, help="a fit that was saved with --validate")
    both.add_argument("second", type=path, help="another, of the same households")
    both.add_argument("--model", help="the first fit's model as module:name, if it is your own")
    both.add_argument("--second-model", metavar="MODEL", help="the same for the second")
    example = command("example", help="write made-up surveys to try the commands on")
    example.add_argument("folder", type=path, nargs="?", default=Path())
    verify = command("verify", help="check results and raw inputs against the manifest")
    verify.add_argument("results", type=path)
    download = command("download", help="download the public Karnataka data")
    download.add_argument("folder", type=path, nargs="?", default=Path("data"))
    compare = command("compare", help="compare a run with the reference snapshot")
    compare.add_argument("results", type=path, nargs="?", default=Path("results/karnataka"))
    compare.add_argument(
        "--reference", type=path, default=workflow_root() / "results" / "reference"
    )
    compare.add_argument("--update", action="store_true", help="make this run the snapshot")
    return parser


def _add_fitting(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=path, help="holds households, edges and villages; for seed, or a saved fit")
    add("--out", type=path, required=True, help="the folder for the results")
    add(
        "--method",
        choices=("moments", "likelihood"),
        help="the published estimator (default), or the full likelihood",
    )
    add(
        "--covariates",
        type=names,
        action="extend",
        help="columns of households, with commas between (all; '' for none)",
    )
    add("--placebo", metavar="COLUMN", help="also fit this column of 0 and 1, which cannot spread")
    add("--validate", action="store_true", help="also predict outcomes that are held out")
    add(
        "--no-similarity-check",
        dest="similarity_check",
        action="store_const",
        const=False,
        help="skip the check against short chains of the model --similarity",
    )
    add("--configfile", type=path, help="a workflow config; its analysis `main` is fitted")
    add("--seed", type=int, help="of all random draws (1)")
    add("--encoding", help="of files that are not Unicode, such as cp1252")
    add("--threads", type=_positive, help="the default is one a core, up to 8")
    add("--quiet", action="store_true", help="show no progress bar")
    add = parser.add_argument_group("where some households were not asked").add_argument
    add("--sociability", type=float, help=SOCIABILITY)
    add("--completions", type=int, help="guesses at each village's unseen links (20)")

    add = parser.add_argument_group("for the moments").add_argument
    add(
        "--model", help="information (default), single_q, endorsement, ..., or yours as module:name"
    )
    add("--moments", help="case1 (default), case2, case3, case4 or alternative")
    add("--weighting", help="two_step (default) or identity")
    add("--draws", type=int, help="simulations of each village (2000)")
    add("--bootstrap-draws", type=int, help="draws of the bootstrap (1000)")
    add(
        "--refine-grid",
        action="store_const",
        const=True,
        help="add values to the grid until the data set the width of each interval",
    )
    add = parser.add_argument_group("for the likelihood").add_argument
    add(
        "--similarity",
        action="store_const",
        const=True,
        help="let neighbours share a taste, so that being alike does not pass for talk",
    )
    add(
        "--prior",
        choices=("open", "flat"),
        help="of that model's rates: open (default) leaves it open how many heard",
    )
    add("--effective-size", type=int, help="that every rate must reach (400)")
    add("--max-sweeps", type=int, help="of each chain (20000)")


def _add_simulation(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    add = parser.add_argument
    add("--seeds", type=path, metavar="FILE", help="a table of village and household (the leaders)")
    add("--draws", type=_positive, help="histories of each village (100)")


def _add_scenario(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=path, help="holds households, edges and villages; or a saved fit")
    add("--out", type=path, required=True, help="the folder for the results")
    add("--fit", type=path, help="a saved fit, to simulate at its estimates")
    add("--parameters", **list_of("NAME=VALUE"), help="in place of a fit, such as q_n=0.1,q_p=0.5")
    add("--take-up", type=float, metavar="CHANCE", help="of taking up once informed")
    add(
        "--model", help="information (default), single_q, endorsement, ..., or yours as module:name"
    )
    add("--sociability", type=float, help=SOCIABILITY)
    _add_seed_and_reading(parser)


def _add_experiment(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=path, help="holds households, edges and villages")
    add("--out", type=path, required=True, help="the folder for the results")
    add("--seeds", type=path, metavar="FILE", help="who was drawn, as from plan (the leaders)")
    add("--covariates", type=names, help="columns to test for balance (all; '' for none)")
    add("--fit", type=path, help="a saved fit, to set its predictions beside the effects")
    add("--model", help="that fit's model as module:name, if it is your own")
    _add_seed_and_reading(parser)
    _add_design(parser)


def _add_plan(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    add = parser.add_argument
    numbers: dict[str, Any] = {"type": _positives, "action": "extend", "metavar": "NUMBERS"}
    add("--village-counts", **numbers, help="to try (half, once and twice the number given)")
    add("--told", **numbers, help="in each village or block, to try (5,10,25)")
    add("--data-sets", type=_positive, help="simulated experiments of each design (500)")
    add(
        "--ask-heard",
        type=float,
        metavar="SHARE",
        help="also tell what asking so many who heard adds",
    )
    add("--draw", type=_positive, metavar="TOLD", help="draw the real lottery, with so many told")
    add("--threads", type=_positive, help="the default is one a core, up to 8")
    add("--quiet", action="store_true", help="show no progress bar")
    _add_design(parser)


def _add_design(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the lottery's design, as columns of households").add_argument
    add("--block", metavar="COLUMN", help="blocks within villages, each with a draw of its own")
    add("--eligible", metavar="COLUMN", help="1 for those who can be drawn (all)")
    add("--study", metavar="COLUMN", help="1 for those whose outcomes are used (all)")


def _add_seed_and_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=int, help="of all random draws (1)")
    add("--encoding", help="of files that are not Unicode, such as cp1252")
    add(
        "--allow",
        **list_of("range"),
        help="go on although a covariate is far outside the fit's range",
    )


def _positives(text: str) -> list[int]:
    return [_positive(each) for each in names(text)]


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)
