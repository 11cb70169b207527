"""The page that `import` writes, on which a wrong network is to be seen at a glance."""

from dataclasses import dataclass
from pathlib import Path

import jinja2
import numpy as np

from mfdiffusion.core.files import write_text
from mfdiffusion.core.words import counted
from mfdiffusion.importing.survey.imported import Imported
from mfdiffusion.reporting.link_strokes import layer_colours, reading_of
from mfdiffusion.reporting.village_sketch import HEIGHT, SIDE, WIDTH, sketch_village
from mfdiffusion.villages.description import describe_links
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

# Past either, the other villages are only listed, so that the page stays light.
DRAWN_VILLAGES, DRAWN_HOUSEHOLDS = 100, 30_000
LISTED_VILLAGES = 2_000


@dataclass(frozen=True)
class Counts:
    """What the page says of a village. `best_linked` is the id with the most links, `top` many."""

    village: Village
    unlinked: int
    median: float
    top: int
    best_linked: str
    takers: int
    undated: int
    unknown: int
    unasked: int


def write_import_page(path: Path, imported: Imported) -> None:
    counts = [_counts(village) for village in imported.villages()]
    households_before = np.cumsum([0, *(each.village.size for each in counts)])[:-1]
    drawn = min(DRAWN_VILLAGES, int((households_before < DRAWN_HOUSEHOLDS).sum()))
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"counted": counted, "thousands": "{:,}".format}
    page = environment.get_template("import.html").render(
        kind="own",
        imported=imported,
        counts=counts,
        drawn=[(each, sketch_village(each.village)) for each in counts[:drawn]],
        listed=counts[drawn:LISTED_VILLAGES],
        columns=list(imported.tables["households"]),
        declared=describe_links(imported.network.links),
        layers=_layers(imported.network.links),
        reading=reading_of(imported.network.links),
        side=SIDE,
        width=WIDTH,
        height=HEIGHT,
    )
    write_text(path, page)


def _layers(links: Links) -> list[tuple[str, str, int]]:
    """Each layer's name, its colour and its number of links."""
    if links.weights is None or not links.layers:
        return []
    sizes = links.weights.any(axis=1).sum(axis=0).tolist()
    return list(zip(links.layers, layer_colours(links), sizes, strict=True))


def _counts(village: Village) -> Counts:
    degree = village.degree
    takers = int(village.outcomes["adopted"].sum()) if village.outcomes else 0
    dated = 0 if village.adoption_period is None else np.count_nonzero(village.adoption_period)
    return Counts(
        village,
        unlinked=int((degree == 0).sum()),
        median=float(np.median(degree)),
        top=int(degree.max()),
        best_linked=village.households[degree.argmax()],
        takers=takers,
        undated=takers - int(dated),
        unknown=int((~village.known("adopted")).sum()),
        unasked=0 if village.surveyed is None else int((~village.surveyed).sum()),
    )
