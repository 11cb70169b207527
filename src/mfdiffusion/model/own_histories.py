"""Running a user's model, and checking what it returns."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.model.kernels.draws import moved_on
from mfdiffusion.model.own_model import OwnModel, VillageView
from mfdiffusion.model.prepared import PreparedVillage, by_network, logistic

NOBODY = -1


def run_own_model(
    model: OwnModel, prepared: PreparedVillage, point: Mapping[str, Any], draws: int
) -> tuple[Array, Bools, Ints]:
    """`[draw, household]`: the period of deciding, the decision, and who told it.

    A draw's generator starts alike at every point, so that a grid's points share their noise.
    """
    size = prepared.graph.size
    results = np.full((3, draws, size), float(NOBODY))
    for draw, village in enumerate(_views(prepared, draws)):
        rng = np.random.default_rng(int(moved_on(prepared.stream, draw)))
        returned = model.spread(village, dict(point), rng)
        parts = _as_numbers(returned)
        if parts.shape not in ((2, size), (3, size)):
            raise _fault(model, prepared, f"must return two or three arrays of {size} numbers")
        results[: len(parts), draw] = parts
    period, adopted, told_by = results
    for values, name, low, high in (
        (period, "period", 0, prepared.periods),
        (adopted, "adopted", 0, 1),
        (told_by, "told_by", NOBODY, size - 1),
    ):
        wrong = ~((low <= values) & (values <= high) & (values == np.floor(values)))
        if wrong.any():
            allowed = f"a whole number from {low} to {high}"
            cause = f"gave the {name} {values[wrong][0]:g}, but it must be {allowed}"
            raise _fault(model, prepared, cause)
    if adopted[period == 0].any():
        raise _fault(model, prepared, "has a household adopt that never heard (its period is 0)")
    if (told_by == np.arange(size)).any():
        raise _fault(model, prepared, "has a household tell itself")
    return period.astype(np.int16), adopted == 1, told_by.astype(np.int64)


def _views(prepared: PreparedVillage, draws: int) -> Iterator[VillageView]:
    """The village of each draw, with only the edges that carry news."""
    for _, (graph, strength), count in by_network(prepared, draws):
        strength = np.ones(len(graph.target)) if strength is None else strength
        of_edges = [values[strength > 0] for values in (graph.source, graph.target, strength)]
        arrays = (*of_edges, prepared.first_told, logistic(prepared.index))
        yield from [VillageView(graph.size, prepared.periods, *map(_read_only, arrays))] * count


def _as_numbers(returned: Any) -> Floats:
    """Empty if it is no table of numbers."""
    try:
        return np.array(returned, float)
    except (TypeError, ValueError):
        return np.zeros(0)


def _read_only(values: Array) -> Array:
    """A model that wrote to these arrays would change the village for every later draw."""
    view = values.view()
    view.flags.writeable = False
    return view


def _fault(model: OwnModel, prepared: PreparedVillage, cause: str) -> ConfigError:
    return ConfigError(f"the {model.name} model, in village {prepared.village.name}: {cause}.")
