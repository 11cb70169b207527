"""The links of a researcher's own villages, from the table `edges`."""

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import Faults
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.sheet import Sheet, require_columns
from mfdiffusion.importing.survey.declared import Declared
from mfdiffusion.importing.survey.ids import NOT_FOUND, Roster
from mfdiffusion.importing.survey.links import ENDS, build_links, linked_rows
from mfdiffusion.importing.survey.own_files import TABLES
from mfdiffusion.importing.survey.weights import (
    read_values,
    require_own_columns,
    require_values,
    weigh_links,
)
from mfdiffusion.villages.links import Links


def read_links(edges: Sheet, roster: Roster, declared: Declared) -> Links:
    """Each link once, as a pair of the roster's rows. Here an id must be spelled as it is there."""
    require_columns(edges.file, edges.columns, declared.link_columns)
    require_own_columns(edges.file, TABLES["edges"], declared.weight, declared.layer)
    village = roster.find_villages(edges.columns["village"], exact=True)
    source, target = (
        roster.households.find(village, edges.columns[end], exact=True) for end in ENDS
    )
    _require_known(edges, roster, village, [source, target])
    values = read_values(edges, declared.weight, declared.layer)
    used = [*TABLES["edges"], *declared.link_columns]
    kept = linked_rows(edges, used, roster.sizes, declared, values.weight)
    require_values(edges, slice(None), values, kept & (source != target))
    source[~kept] = NOT_FOUND
    pairs, loops = build_links(edges.file, source, target)
    links, repeats = weigh_links(edges, pairs, source, target, values, declared)
    if loops:
        edges.note(f"left out {counted(loops, 'link')} from a household to itself.")
    if repeats and declared.direction:
        edges.note(f"links count once each way: left out {counted(repeats, 'repeat')}.")
    elif repeats:
        edges.note(
            f"links have no direction, and count once: left out {counted(repeats, 'repeat')}, "
            "either way round."
        )
    return links


def _require_known(edges: Sheet, roster: Roster, village: Array, ends: list[Array]) -> None:
    """Refuse a link whose village or end is missing, or is not in the roster."""
    names = edges.columns["village"]
    blank = {
        name: edges.columns[name].is_among(["", *edges.columns[name].unknown])
        for name in TABLES["edges"]
    }
    lost = [(end == NOT_FOUND) & ~blank[name] for name, end in zip(ENDS, ends, strict=True)]

    def unknown_village(at: int) -> str:
        hint = roster.village_names.hint(0, names[at])
        return f"village {names[at]!r} is not in {roster.file}.{hint}"

    def unknown_household(at: int) -> str:
        end = edges.columns[ENDS[0] if lost[0][at] else ENDS[1]][at]
        return (
            f"unknown household {end!r}: village {names[at]!r} has none of that id in "
            f"{roster.file}.{roster.households.hint(village[at], end)}"
        )

    faults = Faults()
    faults.attempt(edges.refuse, (village == NOT_FOUND) & ~blank["village"], unknown_village)
    faults.attempt(edges.refuse, (lost[0] | lost[1]) & (village != NOT_FOUND), unknown_household)
    for name in TABLES["edges"]:
        faults.attempt(cells.require_ids, edges, name)
    faults.raise_any()
