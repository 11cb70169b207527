"""Notes on the parsed villages that depart from the public release."""

from collections.abc import Iterator, Sequence

import numpy as np

from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.villages.graph import in_giant
from mfdiffusion.villages.village import Village, fingerprint


def departures(villages: Sequence[Village], inventory: Inventory, kind: str) -> Iterator[str]:
    for village in villages:
        if kind == "karnataka" and not is_canonical(village):
            yield f"village {village.name} differs from the public release of datav4.0."
        theirs = karnataka.read_authors_giant(inventory, village.name)
        if theirs is not None and not np.array_equal(theirs, in_giant(village)):
            yield (
                f"{karnataka.file_name('giant', village.name)} is not the giant component of the "
                "village's matrix. The matrix is used."
            )


def is_canonical(village: Village) -> bool:
    return fingerprint(village) in karnataka.canonical_fingerprints().get(village.name, [])
