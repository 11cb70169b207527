"""The study's record."""

from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.core.sections import Section, Simulations
from mfdiffusion.importing.origin import Download
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES
from mfdiffusion.studies.social_quilts.claims import CLAIMS
from mfdiffusion.studies.social_quilts.published import PUBLISHED
from mfdiffusion.studies.social_quilts.raw import quilts
from mfdiffusion.studies.study import DataSet, Run, Study, Target

URL = "https://www.stanford.edu/~jacksonm/IndianVillagesDataFiles.zip"


class QuiltsSettings(Section):
    quilts: Simulations


def quilt_villages(run: Run) -> tuple[str, ...]:
    """A list of the user's own villages does not choose among these."""
    return ALL_VILLAGES if run.own else run.villages


def quilt_files(run: Run, villages: Iterable[str]) -> list[Path]:
    names = [quilts.file_name(part, village) for village in villages for part in quilts.PARTS]
    return run.files(names, quilts.ARCHIVE)


def _require_survey(run: Run) -> None:
    run.require(name for each in quilt_villages(run) for name in quilts.required_files(each))


SURVEY = DataSet(
    "quilts",
    quilts.ARCHIVE,
    is_in=quilts.is_present,
    files=lambda run: quilt_files(run, quilt_villages(run)),
    require=_require_survey,
)
QUILTS = Target(
    "quilts",
    title="Social Quilts",
    section="Social Quilts",
    data=SURVEY,
    published=PUBLISHED,
    snapshot_tables=(
        "quilts_table1", "quilts_critical_counts", "quilts_comparisons", "quilts_random_graph",
    ),
    snapshot_figures=("quilts_figure5",),
)  # fmt: skip

SOCIAL_QUILTS = Study(
    QuiltsSettings,
    targets=(QUILTS,),
    templates=Path(__file__).with_name("templates"),
    claims={QUILTS.name: CLAIMS},
    credit=(
        "The survey of individuals is that of Jackson, Rodriguez-Barraquer and Tan (2012, American "
        "Economic Review)."
    ),
    download=Download(
        "IndianVillagesDataFiles.zip", (URL,), None, URL, optional_for="Social Quilts"
    ),
)
