"""Which synthetic villages there are. They borrow real villages' numbers and months."""

import json

from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin

SAMPLE = tuple(map(str, (1, 2, 4, 6, 12, 15, 23, 25, 31, 32, 45, 51, 57, 60, 64, 73)))
WITHOUT_LENDER = ("5", "7", "8", "10")
HOUSEHOLDS = (240, 400)
# A data folder that holds either file is synthetic, whatever else it holds.
MARKER, SURVEY_MARKER = "SYNTHETIC.json", "SYNTHETIC_SURVEY.txt"


def true_parameters(origin: Origin) -> dict[str, float]:
    """The rates that synthetic villages were made from. For real data there are none."""
    if origin.kind != "synthetic":
        return {}
    marker = json.loads(Inventory(origin.folder).get(MARKER).read())
    return {name: marker[name] for name in ("q_n", "q_p")}
