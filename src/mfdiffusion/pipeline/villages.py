"""Reading a run's villages, from Karnataka's files or from the user's own tables."""

from mfdiffusion.core.arrays import Array
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.villages.village import Village, require_complete


def read_raw_villages(
    origin: Origin, months: dict[str, int | None], census: dict[str, Array] | None = None
) -> list[Village]:
    """The villages named in `months`. Own villages bring their periods, and need no months."""
    if not months:
        return []
    if origin.kind == "own":
        from mfdiffusion.importing.survey.own import read_own_villages  # Slow to import.

        villages = read_own_villages(origin.folder, origin.encoding, origin.covariates)
        require_complete(villages)
        return [village for village in villages if village.name in months]
    inventory = Inventory(origin.folder)
    return [karnataka.read_village(inventory, name, months[name], census) for name in months]
