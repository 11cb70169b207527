"""Where a run's villages come from, in a form that a job can be handed."""

from dataclasses import dataclass
from pathlib import Path

from mfdiffusion.core.arrays import Array
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.villages.village import Village, require_complete


@dataclass(frozen=True)
class Origin:
    """`kind` is karnataka, synthetic (in the same layout) or own."""

    kind: str
    folder: Path
    encoding: str | None = None
    covariates: tuple[str, ...] | None = None


def read_raw_villages(
    origin: Origin, months: dict[str, int | None], census: dict[str, Array] | None = None
) -> list[Village]:
    """The villages named in `months`. Own villages bring their periods, and need no months."""
    if not months:
        return []
    if origin.kind == "own":
        from mfdiffusion.importing.survey.own import (
            read_own_villages,  # Slow to import for each village's job.
        )

        villages = read_own_villages(origin.folder, origin.encoding, origin.covariates)
        require_complete(villages)
        return [village for village in villages if village.name in months]
    inventory = Inventory(origin.folder)
    return [karnataka.read_village(inventory, name, months[name], census) for name in months]
