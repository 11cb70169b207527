"""The raw files on disk that rules declare as their inputs."""

from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.importing.survey import own_files
from mfdiffusion.pipeline.plan import TARGET_NEEDS, Plan
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.social_quilts.raw import quilts
from mfdiffusion.studies.welfare import bednets


def village_files(plan: Plan, parts: Iterable[str], villages: Iterable[str] = ("",)) -> list[Path]:
    """The files that hold these parts of these villages. Own villages share three tables."""
    if plan.own:
        return own_files.input_files(plan.data.origin.folder)
    names = karnataka.file_names(parts, villages)
    return plan.data.files(names, karnataka.ARCHIVE) if names else []


def census_files(plan: Plan, parts: Iterable[str]) -> list[Path]:
    """The files of parts that only the full datav4.0 has, or none without it."""
    return village_files(plan, parts) if "census" in plan.data.data_sets else []


def quilt_files(plan: Plan, villages: Iterable[str]) -> list[Path]:
    names = [quilts.file_name(part, village) for village in villages for part in quilts.PARTS]
    return plan.data.files(names, quilts.ARCHIVE)


def head_age_files(plan: Plan) -> list[Path]:
    """The census of people in the Social Quilts data, if it has every village. Else none."""
    inventory = plan.data.inventory
    names = [quilts.file_name("village", village) for village in plan.villages]
    return inventory.containers(names) if inventory and all(map(inventory.has, names)) else []


def experiment_file(plan: Plan) -> RawFile:
    """The pricing experiment: the user's own, that in the data folder, or the made-up one."""
    if plan.config.welfare.file:
        return RawFile(Path(plan.config.welfare.file).expanduser())
    if plan.data.inventory:
        return plan.data.inventory.get(bednets.FILE)
    return RawFile(plan.data.origin.folder / bednets.FILE)


def of_targets(plan: Plan, targets: Iterable[str]) -> list[Path]:
    """Every raw file that any of these targets reads."""
    needs, files = {TARGET_NEEDS[target] for target in targets}, []
    if needs & {"diffusion", "census"}:
        files += village_files(plan, karnataka.LAYOUT, {*plan.villages, *plan.logit_only})
    if "census" in needs:
        files += head_age_files(plan)
    if "quilts" in needs:
        files += quilt_files(plan, plan.quilt_villages)
    if "bednets" in needs:
        files.append(experiment_file(plan).container)
    return sorted(set(files))
