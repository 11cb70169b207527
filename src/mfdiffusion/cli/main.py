"""The `mfdiffusion` command. Each subcommand imports what it needs only once it is chosen."""

import argparse
import os
import sys
from importlib.metadata import version
from pathlib import Path

from mfdiffusion.core.errors import MfdiffusionError, warn
from mfdiffusion.core.layout import snakefile, workflow_root

# Snakemake refuses to start unless one of these says how much it may use.
SIZE_FLAGS = ("-c", "--cores", "-j", "--jobs", "--profile")


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments[:1] == ["run"]:
        _become_snakemake(arguments[1:])
    options = _parser().parse_args(arguments)
    try:
        return _dispatch(options)
    except MfdiffusionError as error:
        print(f"Error: {error}", file=sys.stderr)
    except OSError as error:
        print(f"Error: {error.filename}: {error.strerror}.", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1


def _become_snakemake(arguments: list[str]) -> None:
    sized = os.getenv("SNAKEMAKE_PROFILE") or any(word.startswith(SIZE_FLAGS) for word in arguments)
    command = [sys.executable, "-m", "snakemake", *([] if sized else ["--cores", "all"])]
    if "--profile" in arguments[:-1]:  # Finds profiles/slurm in any folder.
        position = arguments.index("--profile") + 1
        packaged = workflow_root() / arguments[position]
        if packaged.is_dir() and not Path(arguments[position]).exists():
            arguments[position] = str(packaged)
    os.execv(sys.executable, [*command, "--snakefile", snakefile(), *arguments])


def _dispatch(options: argparse.Namespace) -> int:
    if options.command == "download":
        from mfdiffusion.data.download import download_all

        download_all(options.folder)
    elif options.command == "compare":
        from mfdiffusion.provenance.reference import compare, take_snapshot

        if options.update:
            take_snapshot(options.results, options.reference)
        differences, compared = compare(options.results, options.reference)
        print(*differences, f"{compared} files compared; {len(differences)} differences.", sep="\n")
        return 1 if differences else 0
    elif options.command == "verify":
        return _verify(options.results)
    else:
        from mfdiffusion.cli.fit import fit_and_report

        fit_and_report(options)
    return 0


def _verify(results: Path) -> int:
    from mfdiffusion.provenance.verify import verify

    found = verify(results)
    if others := found.unvouched:
        more = f" and {len(others) - 5:,} more" if len(others) > 5 else ""
        warn(f"not of this run, so not checked: {', '.join(others[:5])}{more}.")
    summary = f"{found.checked:,} files checked; {len(found.differences):,} differ."
    print(*found.differences, summary, sep="\n")
    return 1 if found.differences else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("mfdiffusion", description="Village network studies, rebuilt.")
    parser.add_argument("--version", action="version", version=version("mfdiffusion"))
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", help="run the workflow here; takes Snakemake's arguments")
    _add_fitting(commands.add_parser("estimate", help="fit the model to a folder of villages"))
    seed = commands.add_parser("seed", help="fit the model, and rank whom to tell first")
    _add_fitting(seed)
    seed.add_argument("-k", "--k", type=int, help="households to tell in each village (5)")
    download = commands.add_parser("download", help="download the public Karnataka data")
    download.add_argument("folder", type=Path, nargs="?", default=Path("data"))
    verify = commands.add_parser("verify", help="check results and raw inputs against the manifest")
    verify.add_argument("results", type=Path)
    compare = commands.add_parser("compare", help="compare a run with the reference snapshot")
    compare.add_argument("results", type=Path, nargs="?", default=Path("results/karnataka"))
    compare.add_argument(
        "--reference", type=Path, default=workflow_root() / "results" / "reference"
    )
    compare.add_argument("--update", action="store_true", help="make this run the snapshot")
    return parser


def _add_fitting(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, help="holds households, edges and villages (.csv, .dta or .parquet)")
    add("--out", type=Path, required=True, help="the folder for the results")
    add("--configfile", type=Path, help="a workflow config; its analysis `main` is fitted")
    add("--model", help="information (default), single_q, endorsement, distance, nested, ...")
    add("--moments", help="case1 (default), case2, case3, case4 or alternative")
    add("--weighting", help="two_step (default) or identity")
    add("--draws", type=int, help="simulations of each village (2000)")
    add("--bootstrap-draws", type=int, help="draws of the bootstrap (1000)")
    add("--seed", type=int, help="of all random draws (1)")
    add("--encoding", help="of CSV files that are not Unicode, such as cp1252")
    add("--threads", type=_positive, help="the default is one a core, up to 8")
    add("--quiet", action="store_true", help="show no progress bar")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)
