"""The direction, weight and layer of links: from a table's rows to `Links`, and back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.labels import by_labels
from mfdiffusion.importing.formats.sheet import Sheet, require_readable
from mfdiffusion.importing.survey.declared import FROM_NAMED, LAYER, WEIGHT, Declared
from mfdiffusion.importing.survey.ids import bare_id, positions
from mfdiffusion.villages.links import FORTH, MAX_LAYERS, Links
from mfdiffusion.villages.names import natural_order

MAX_WEIGHT = 1e15
MAX_LINK_LAYERS = 20_000_000


class LinkValues(NamedTuple):
    """The weight and the layer of each nomination, where they are declared.

    A missing weight is NaN, and a missing layer is "". The layers' `distinct` keeps those whose
    rows were all left out, so that they can be reported.
    """

    weight: Floats | None = None
    layer: Column | None = None

    def take(self, rows: Array | slice) -> "LinkValues":
        weight, layer = self
        return LinkValues(
            None if weight is None else weight[rows],
            None if layer is None else Column(layer.codes[rows], layer.distinct),
        )


def read_values(sheet: Sheet, weight: str | None, layer: str | None) -> LinkValues:
    """From the sheet's columns of these names."""
    return LinkValues(
        _read_weights(sheet, weight) if weight else None,
        _read_layers(sheet, layer) if layer else None,
    )


def require_own_columns(
    file: str, ids: Sequence[str | None], weight: str | None, layer: str | None
) -> None:
    """Refuse a weight or a layer in a column that has another role. `ids` are those of ids."""
    for role, name, others in ((WEIGHT, weight, ids), (LAYER, layer, [*ids, weight])):
        if name and name in others:
            raise InputError(f"{file}: {name} has another role, so cannot be the links' {role}.")


def in_one_layer(name: str, count: int) -> Column:
    return Column(np.zeros(count, np.int32), pa.array([name]))


def require_values(sheet: Sheet, rows: Array | slice, values: LinkValues, is_link: Bools) -> None:
    """Refuse a link that lacks its weight or layer. `rows` are the nominations' in the sheet."""

    def refuse(is_missing: Bools, cause: str) -> None:
        faulty = np.zeros(len(sheet.rows), bool)
        faulty[np.arange(len(faulty))[rows][is_missing & is_link]] = True
        sheet.refuse(faulty, lambda _: cause)

    if values.weight is not None:
        cause = "the link's weight is missing. Give it a number, or 0 for no link."
        refuse(np.isnan(values.weight), cause)
    if values.layer is not None:
        refuse(values.layer.is_empty(), "the link's layer is missing.")


def joined(parts: Sequence[LinkValues]) -> LinkValues:
    """One part after another. All have the same things declared."""
    weights = [part.weight for part in parts if part.weight is not None]
    layers = [part.layer for part in parts if part.layer is not None]
    weight = np.concatenate(weights) if weights else None
    if not layers:
        return LinkValues(weight)
    names = pa.array(sorted({name for each in layers for name in each.texts}), pa.string())
    codes = np.concatenate([positions(each, names) for each in layers])
    return LinkValues(weight, Column(codes, names))


def weigh_links(
    sheet: Sheet,
    pairs: Array,
    source: Array,
    target: Array,
    values: LinkValues,
    declared: Declared,
) -> tuple[Links, int]:
    """The `pairs` that these nominations gave, as declared; and how many were mere repeats.

    A weight that is declared but has no values is the number of nominations. Notes go to `sheet`.
    """
    kept = (source >= 0) & (target >= 0) & (source != target)
    if declared.has_plain_links:
        return Links(pairs), int(kept.sum()) - len(pairs)
    source, target, values = source[kept], target[kept], values.take(kept)
    layers, layer = _numbered_layers(sheet, values.layer, len(pairs))
    shape = (len(pairs), 2, max(len(layers), 1))
    keys = _key(np.minimum(source, target), np.maximum(source, target))
    link = _key(pairs[:, 0], pairs[:, 1]).searchsorted(keys)
    # Until the direction is applied, a way runs from the one who names to the one named.
    slot = (2 * link + (source > target)) * shape[2] + layer
    if values.weight is None:
        weights = np.bincount(slot, minlength=np.prod(shape)).reshape(shape).astype(float)
    else:
        weights = _summed(sheet, slot, values.weight, shape)
    if not declared.direction:
        weights[:] = _of_both_ends(sheet, weights, values.weight is not None)[:, None]
    elif declared.direction == FROM_NAMED:
        weights = np.ascontiguousarray(weights[:, ::-1])
    repeats = 0
    if not declared.weight:
        weights.clip(max=1, out=weights)
        repeats = len(slot) - int(weights.sum()) // (1 if declared.direction else 2)
    return Links(pairs, weights, bool(declared.direction), bool(declared.weight), layers), repeats


def listed_links(
    links: Links, direction: str | None
) -> tuple[Array, Array, dict[str, Column | Floats]]:
    """The rows of `edges`: who names, who is named, and the columns of weight and layer."""
    if links.weights is None:
        return links.pairs[:, 0], links.pairs[:, 1], {}
    link, way, layer = np.nonzero(links.weights if direction else links.weights[:, [FORTH]])
    teller, hearer = links.pairs[link, way], links.pairs[link, 1 - way]
    columns: dict[str, Column | Floats] = {}
    if links.weighted:
        columns[WEIGHT] = links.weights[link, way, layer]
    if links.layers:
        columns[LAYER] = Column(layer, pa.array(links.layers, pa.string()))
    return (hearer, teller, columns) if direction == FROM_NAMED else (teller, hearer, columns)


def _read_weights(sheet: Sheet, name: str) -> Floats:
    require_readable(sheet, name)
    weights, column = cells.numbers(sheet, name, missing=np.nan), sheet.columns[name]
    sheet.refuse(weights < 0, lambda at: f"{name} is {column[at]!r}. A weight cannot be negative.")
    sheet.refuse(
        weights > MAX_WEIGHT,
        lambda at: f"{name} is {column[at]!r}, past the limit of {MAX_WEIGHT:g} for a weight.",
    )
    return weights


def _read_layers(sheet: Sheet, name: str) -> Column:
    require_readable(sheet, name)
    column = by_labels(sheet.columns[name])
    return column.renamed({t: "" if t in column.unknown else bare_id(t) for t in column.texts})


def _numbered_layers(
    sheet: Sheet, column: Column | None, links: int
) -> tuple[tuple[str, ...], Array | int]:
    """The layers' names in order, and the number of each nomination's."""
    if column is None:
        return (), 0
    names = sorted(set(column.texts) - {""}, key=natural_order)
    if len(names) > MAX_LAYERS:
        raise InputError(
            f"{sheet.file}: the links have {len(names):,} layers, past the limit of {MAX_LAYERS}: "
            f"{', '.join(map(repr, names[:3]))} and so on. Merge some."
        )
    if links * len(names) > MAX_LINK_LAYERS:
        raise InputError(
            f"{sheet.file}: {links:,} links in {len(names)} layers are past the limit of "
            f"{MAX_LINK_LAYERS:,} links times layers. Merge some layers."
        )
    number = positions(column, names)
    spellings: dict[str, str] = {}
    for name, count in zip(names, np.bincount(number, minlength=len(names)), strict=True):
        if not count:
            raise InputError(
                f"{sheet.file}: the layer {name!r} has no link, so its strength cannot be told. "
                "Leave it out."
            )
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            sheet.note(f"{first!r} and {name!r} count as two layers. Is one misspelt?")
    return tuple(names), number


def _key(lower: Array, higher: Array) -> Ints:
    return np.asarray(lower.astype(np.int64) << 32 | higher)


def _summed(sheet: Sheet, slot: Ints, weight: Floats, shape: tuple[int, int, int]) -> Floats:
    order = weight.argsort()  # So that the order of rows cannot change the rounding.
    weights = np.bincount(slot[order], weight[order], np.prod(shape)).reshape(shape)
    if repeats := len(slot) - int(np.count_nonzero(weights)):
        sheet.note(
            f"a household names the same one again in {counted(repeats, 'nomination')}: the "
            "weights are added up."
        )
    return weights.astype(float, copy=False)


def _of_both_ends(sheet: Sheet, weights: Floats, are_stated: bool) -> Floats:
    """`[link, layer]`. Two ends that state a weight describe one tie, whereas counts add up."""
    if not are_stated:
        return np.asarray(weights.sum(axis=1))
    lower, higher = weights.min(axis=1), weights.max(axis=1)
    if differing := int(((lower > 0) & (lower < higher)).any(axis=1).sum()):
        sheet.note(
            f"the two ends give different weights in {counted(differing, 'link')}: the larger is "
            "kept. --direction would keep both."
        )
    return np.asarray(higher)
