"""The study's record. It uses the networks of the microfinance study."""

from pathlib import Path

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.studies.exact_moments.claims import CLAIMS
from mfdiffusion.studies.exact_moments.config import ExactSettings
from mfdiffusion.studies.exact_moments.published import PUBLISHED
from mfdiffusion.studies.microfinance.data import VILLAGES
from mfdiffusion.studies.study import Run, Study, Target
from mfdiffusion.villages.names import in_natural_order


def exact_villages(run: Run) -> tuple[str, ...]:
    """The villages of the Monte Carlo study, or as many of a sample that the user chose."""
    listed = run.config.exact.villages
    return run.sample[: len(listed)] if run.own or run.config.villages else in_natural_order(listed)


def _check_villages(run: Run) -> None:
    if absent := set(exact_villages(run)) - set(run.sample):
        raise ConfigError(f"config exact.villages: village {min(absent)} is not in the sample.")


EXACT = Target(
    "exact",
    title="Exact moments",
    section="Exact moments",
    data=VILLAGES,
    published=PUBLISHED,
    check=_check_villages,
    snapshot_tables=("exact_monte_carlo",),
)

EXACT_MOMENTS = Study(
    ExactSettings,
    targets=(EXACT,),
    templates=Path(__file__).with_name("templates"),
    claims={EXACT.name: CLAIMS},
    text_values=("exact.villages",),
)
