"""The commands and their flags."""

import argparse
from pathlib import Path

from mfdiffusion.core.layout import installed_version, workflow_root


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("mfdiffusion", description="Village network studies, rebuilt.")
    parser.add_argument("--version", action="version", version=installed_version("mfdiffusion"))
    command = parser.add_subparsers(dest="command", required=True).add_parser
    command("run", help="run the workflow here; takes Snakemake's arguments")
    _add_import(command("import", help="turn a survey with one row a person into three tables"))
    _add_fitting(command("estimate", help="fit the model to a folder of villages"))
    seed = command("seed", help="fit the model, and rank whom to tell first")
    _add_fitting(seed)
    seed.add_argument("-k", "--k", type=int, help="households to tell in each village (5)")
    seed.add_argument(
        "--villages", type=_path, metavar="NEW", help="advise on this folder's villages"
    )
    seed.add_argument(
        "--seeds", type=_path, metavar="FILE", help="also score this table of village and household"
    )
    seed.add_argument(
        "--allow",
        type=_names,
        default=[],
        action="extend",
        metavar="range",
        help="advise although a covariate of the new villages lies far outside the fit's range",
    )
    example = command("example", help="write a made-up survey to try the commands on")
    example.add_argument("folder", type=_path, nargs="?", default=Path())
    verify = command("verify", help="check results and raw inputs against the manifest")
    verify.add_argument("results", type=_path)
    download = command("download", help="download the public Karnataka data")
    download.add_argument("folder", type=_path, nargs="?", default=Path("data"))
    compare = command("compare", help="compare a run with the reference snapshot")
    compare.add_argument("results", type=_path, nargs="?", default=Path("results/karnataka"))
    compare.add_argument(
        "--reference", type=_path, default=workflow_root() / "results" / "reference"
    )
    compare.add_argument("--update", action="store_true", help="make this run the snapshot")
    return parser


def _add_fitting(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=_path, help="holds households, edges and villages; for seed, or a saved fit")
    add("--out", type=_path, required=True, help="the folder for the results")
    add(
        "--method",
        choices=("moments", "likelihood"),
        help="the published estimator (default), or the full likelihood",
    )
    add(
        "--covariates",
        type=_names,
        help="columns of households, with commas between (all; '' for none)",
    )
    add("--placebo", metavar="COLUMN", help="also fit this column of 0 and 1, which cannot spread")
    add("--validate", action="store_true", help="also predict villages that are held out")
    add(
        "--no-similarity-check",
        dest="similarity_check",
        action="store_const",
        const=False,
        help="skip the check against short chains of the model --similarity",
    )
    add("--configfile", type=_path, help="a workflow config; its analysis `main` is fitted")
    add("--seed", type=int, help="of all random draws (1)")
    add("--encoding", help="of CSV files that are not Unicode, such as cp1252")
    add("--threads", type=_positive, help="the default is one a core, up to 8")
    add("--quiet", action="store_true", help="show no progress bar")
    add = parser.add_argument_group("for the moments").add_argument
    add("--model", help="information (default), single_q, endorsement, distance, nested, ...")
    add("--moments", help="case1 (default), case2, case3, case4 or alternative")
    add("--weighting", help="two_step (default) or identity")
    add("--draws", type=int, help="simulations of each village (2000)")
    add("--bootstrap-draws", type=int, help="draws of the bootstrap (1000)")
    add = parser.add_argument_group("for the likelihood").add_argument
    add(
        "--similarity",
        action="store_const",
        const=True,
        help="let neighbours share a taste, so that being alike does not pass for talk",
    )
    add("--effective-size", type=int, help="that every rate must reach (400)")
    add("--max-sweeps", type=int, help="of each chain (20000)")


def _add_import(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("survey", type=_path, help="a CSV, Stata, parquet, Excel or R file")
    add("--out", type=_path, required=True, help="the folder for the three tables")
    add("--household", required=True, metavar="COLUMN", help="each row's id")
    add("--village", metavar="COLUMN", help="leave it out for a study of one village")
    add(
        "--nominations",
        type=_names,
        default=[],
        action="extend",
        metavar="COLUMNS",
        help="with the ids that a row names, such as 'net1?' or 'kin*,friend*'",
    )
    add("--edges", type=_path, metavar="FILE", help="links as a list: village, source, target")
    add("--adopted", metavar="COLUMN", help="0 or 1")
    add("--adoption-period", metavar="COLUMN", help="a period from 1, or a year")
    add(
        "--never",
        type=_names,
        metavar="CODES",
        help="the adoption period of those who never adopted",
    )
    add("--start", type=int, help="the date of period 1 (1, or the first year of any adoption)")
    add("--leader", metavar="COLUMN", help="1 for those who were told first")
    add(
        "--periods",
        type=_number_or_name,
        help="a number, a last year, or a column (up to the last adoption)",
    )
    add(
        "--covariates",
        type=_names,
        default=[],
        action="extend",
        metavar="COLUMNS",
        help="the columns to keep, with commas between",
    )
    add("--encoding", help="of CSV files that are not Unicode, such as cp1252")


def _path(text: str) -> Path:
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _number_or_name(text: str) -> int | str:
    return int(text) if text.lstrip("-").isdecimal() else text


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)
