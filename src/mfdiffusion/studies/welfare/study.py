"""The study's record."""

from pathlib import Path

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.studies.study import DataSet, Run, Study, Target
from mfdiffusion.studies.welfare import bednets
from mfdiffusion.studies.welfare.claims import CLAIMS
from mfdiffusion.studies.welfare.config import WelfareSettings


def experiment_file(run: Run) -> RawFile:
    """The pricing experiment: the user's own, that in the data folder, or the made-up one."""
    if run.config.welfare.file:
        return RawFile(Path(run.config.welfare.file).expanduser())
    if run.inventory:
        return run.inventory.get(bednets.FILE)
    return RawFile(run.origin.folder / bednets.FILE)


def welfare_destination(run: Run) -> Destination:
    """Exhibits of the public file say that it holds only some of the paper's villages."""
    own_file = bool(run.config.welfare.file)
    synthetic = run.origin.kind == "synthetic" and not own_file
    return Destination(
        run.results, synthetic, "" if own_file or synthetic else bednets.PUBLIC_SAMPLE
    )


def _require_experiment(run: Run) -> None:
    if not run.generated and not (file := experiment_file(run)).container.exists():
        raise InputError(f"config welfare.file: {file}: no such file.")


EXPERIMENT = DataSet(
    "bednets",
    f"{bednets.FILE}, or your own file under welfare.file",
    is_in=lambda inventory: inventory.has(bednets.FILE),
    files=lambda run: [experiment_file(run).container],
    require=_require_experiment,
    own_file=lambda config: config.welfare.file,
    is_by_village=False,
)
BOUNDS = Target(
    "welfare",
    title="Welfare",
    section="Welfare",
    data=EXPERIMENT,
    published=(Path(__file__).with_name("values") / "welfare.yaml",),
    snapshot_tables=("welfare_bounds",),
)

WELFARE = Study(
    WelfareSettings,
    targets=(BOUNDS,),
    templates=Path(__file__).with_name("templates"),
    claims={BOUNDS.name: CLAIMS},
    credit="The bednet experiment is that of Dupas (2014, Econometrica).",
    text_values=("welfare.similar_villages", "welfare.columns.*", "welfare.file"),
    text_keys=("welfare.participation",),
)
