"""The raw files on disk that rules declare as their inputs."""

from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.config.plan import TARGET_NEEDS, Plan
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.raw import bednets, karnataka, quilts
from mfdiffusion.data.survey import own_files


def village_files(plan: Plan, parts: Iterable[str], villages: Iterable[str] = ("",)) -> list[Path]:
    if plan.own:
        return [own_files.table_file(plan.data.origin.folder, table) for table in own_files.TABLES]
    names = karnataka.file_names(parts, villages)
    return plan.data.files(names, karnataka.ARCHIVE) if names else []


def census_files(plan: Plan, parts: Iterable[str]) -> list[Path]:
    """Files that only the full datav4.0 has."""
    return village_files(plan, parts) if "census" in plan.data.data_sets else []


def quilt_files(plan: Plan, villages: Iterable[str]) -> list[Path]:
    names = [quilts.file_name(part, village) for village in villages for part in quilts.PARTS]
    return plan.data.files(names, quilts.ARCHIVE)


def head_age_files(plan: Plan) -> list[Path]:
    """The census of people, which only the Social Quilts data has. All villages, or none."""
    inventory = plan.data.inventory
    names = [quilts.file_name("village", village) for village in plan.villages]
    return inventory.containers(names) if inventory and all(map(inventory.has, names)) else []


def experiment_file(plan: Plan) -> RawFile:
    if plan.config.welfare.file:
        return RawFile(Path(plan.config.welfare.file).expanduser())
    if plan.data.inventory:
        return plan.data.inventory.get(bednets.FILE)
    return RawFile(plan.data.origin.folder / bednets.FILE)


def of_targets(plan: Plan, targets: Iterable[str]) -> list[Path]:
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
