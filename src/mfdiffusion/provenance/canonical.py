"""Notes on the parsed villages: where they depart from the public release, or are not used."""

from collections.abc import Iterator, Sequence

import numpy as np

from mfdiffusion.data import karnataka
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.village import Village, fingerprint
from mfdiffusion.networks.graph import in_giant, village_graph


def departures(villages: Sequence[Village], origin: Origin) -> Iterator[str]:
    if origin.kind == "own":
        yield from outside_giants(villages)
        return
    inventory = Inventory(origin.folder)
    for village in villages:
        if origin.kind == "karnataka" and not is_canonical(village):
            yield f"village {village.name} differs from the public release of datav4.0."
        theirs = karnataka.read_authors_giant(inventory, village.name)
        if theirs is not None and not np.array_equal(theirs, in_giant(village_graph(village))):
            yield (
                f"{karnataka.file_name('giant', village.name)} is not the giant component of the "
                "village's matrix. The matrix is used."
            )


def outside_giants(villages: Sequence[Village]) -> Iterator[str]:
    if outside := sum(int((~in_giant(village_graph(village))).sum()) for village in villages):
        yield f"{outside:,} households lie outside their village's giant component: left out."


def is_canonical(village: Village) -> bool:
    return fingerprint(village) in karnataka.canonical_fingerprints().get(village.name, [])
