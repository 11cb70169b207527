"""The `mfdiffusion` command. Each subcommand imports what it needs only once it is chosen."""

import argparse
import os
import sys

from mfdiffusion.cli.import_flags import with_codes_attached
from mfdiffusion.cli.options import make_parser
from mfdiffusion.cli.surroundings import stopping_promptly, writable_caches
from mfdiffusion.core.errors import MfdiffusionError, say, warn


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments[:1] == ["run"]:
        from mfdiffusion.cli.run import run_workflow

        return run_workflow(arguments[1:])
    flags = make_parser().parse_args(with_codes_attached(arguments))
    # Arrow's own allocator reserves a gigabyte, which counts against `ulimit -v`.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    try:
        with stopping_promptly(), writable_caches():
            return COMMANDS[flags.command](flags) or 0
    except MfdiffusionError as error:
        say(f"Error: {error}")
    except OSError as error:
        say(f"Error: {error.filename}: {error.strerror}." if error.filename else f"Error: {error}.")
    except MemoryError:
        say("Error: out of memory. Use fewer --threads, or a machine with more.")
    return 1


def _fit(flags: argparse.Namespace) -> None:
    from mfdiffusion.provenance.out_folder import require_room_for_fit

    require_room_for_fit(flags.out)  # Before the slow imports.
    from mfdiffusion.cli.fit import estimate, seed

    if flags.command == "seed":
        seed(flags)
    else:
        estimate(flags)


def _simulate(flags: argparse.Namespace) -> None:
    from mfdiffusion.provenance.out_folder import OF_SIMULATIONS, require_room

    require_room(flags.out, "simulation", OF_SIMULATIONS)  # Before the slow imports.
    from mfdiffusion.cli.simulate import simulate

    simulate(flags)


def _experiment(flags: argparse.Namespace) -> None:
    from mfdiffusion.provenance.out_folder import OF_EXPERIMENTS, require_room

    require_room(flags.out, "experiment", OF_EXPERIMENTS)  # Before the slow imports.
    from mfdiffusion.cli.lottery import experiment

    experiment(flags)


def _plan(flags: argparse.Namespace) -> None:
    from mfdiffusion.provenance.out_folder import require_room_for_plan

    require_room_for_plan(flags.out)  # Before the slow imports.
    from mfdiffusion.cli.lottery import plan

    plan(flags)


def _compare_fits(flags: argparse.Namespace) -> None:
    from mfdiffusion.cli.fit import compare_fits

    compare_fits(flags)


def _import(flags: argparse.Namespace) -> None:
    from mfdiffusion.api.survey import PAGE, import_survey

    import_survey(**{name: value for name, value in vars(flags).items() if name != "command"})
    print(f"The tables households.csv, edges.csv and villages.csv are in {flags.out}.")
    print(f"Look at {flags.out / PAGE} to check them.")


def _example(flags: argparse.Namespace) -> None:
    from mfdiffusion.cli.example import write_examples

    write_examples(flags.folder)


def _download(flags: argparse.Namespace) -> None:
    from mfdiffusion.importing.download import download_all
    from mfdiffusion.studies.registry import STUDIES

    download_all(flags.folder, [study.download for study in STUDIES if study.download])


def _compare(flags: argparse.Namespace) -> int:
    from mfdiffusion.pipeline.reference import compare, take_snapshot

    if flags.update:
        take_snapshot(flags.results, flags.reference)
    differences, compared = compare(flags.results, flags.reference)
    print(*differences, f"{compared} files compared; {len(differences)} differences.", sep="\n")
    return 1 if differences else 0


def _verify(flags: argparse.Namespace) -> int:
    from mfdiffusion.provenance.verify import verify

    found = verify(flags.results)
    if others := found.unvouched:
        more = f" and {len(others) - 5:,} more" if len(others) > 5 else ""
        warn(f"not of this run, so not checked: {', '.join(others[:5])}{more}.")
    summary = f"{found.checked:,} files checked; {len(found.differences):,} differ."
    print(*found.differences, summary, sep="\n")
    return 1 if found.differences else 0


COMMANDS = {
    "estimate": _fit,
    "seed": _fit,
    "simulate": _simulate,
    "experiment": _experiment,
    "plan": _plan,
    "compare-fits": _compare_fits,
    "import": _import,
    "example": _example,
    "download": _download,
    "compare": _compare,
    "verify": _verify,
}
