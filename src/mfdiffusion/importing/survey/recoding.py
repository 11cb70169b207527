"""Villages as another fit needs them: with its covariates, or with a placebo as their outcome."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import column_key
from mfdiffusion.importing.formats.sheet import require_columns
from mfdiffusion.villages.coding import Covariate, encode
from mfdiffusion.villages.village import HEARD, Village

NEW = "the new villages"
# Tables that an earlier release imported have this before each level of some categories.
OLD_PREFIX = "level "


def coding_of(villages: Sequence[Village]) -> tuple[Covariate, ...]:
    """How these villages' columns became covariates. The Karnataka files hold plain numbers."""
    as_numbers = (
        Covariate(name, float(np.concatenate([v.covariates[name] for v in villages]).mean()))
        for name in villages[0].covariates
    )
    return villages[0].source.coding or tuple(as_numbers)


def recode(
    villages: Sequence[Village], coding: tuple[Covariate, ...]
) -> tuple[list[Village], list[str]]:
    """Give new villages the levels, bases and fills of a fit's `coding`, in place of their own.

    Also returns a note of each value that had to be filled in or replaced.
    """
    columns = [village.traits or village.covariates for village in villages]
    for own in columns:
        require_columns(NEW, own, [covariate.name for covariate in coding])
    traits, notes = {}, []
    for covariate in coding:
        values = np.concatenate([own[covariate.name] for own in columns])
        if covariate.levels:
            traits[covariate.name], remarks = _as_fitted_levels(covariate, values)
        else:
            codes = villages[0].source.codes.get(covariate.name, {})
            traits[covariate.name], remarks = _as_fitted_numbers(covariate, values, codes)
        notes += [f"{NEW}: {remark}" for remark in remarks]
    encoded, ends = encode(coding, traits), np.cumsum([village.size for village in villages])
    recoded = [
        replace(
            village,
            covariates={term: values[end - village.size : end] for term, values in encoded.items()},
        )
        for village, end in zip(villages, ends, strict=True)
    ]
    return recoded, notes


def with_placebo(villages: Sequence[Village], column: str) -> tuple[list[Village], str]:
    """The villages with that column as an outcome and no longer a covariate, and its name."""
    name = column_key(column)
    if name == "adopted":
        raise InputError("the placebo must be another column than adopted.")
    if name in villages[0].outcomes:
        if name == HEARD:
            raise InputError("heard says who heard, so it cannot be the placebo.")
        return list(villages), name
    require_columns(
        "the placebo is not among the columns that were read", villages[0].traits, [name]
    )
    coding = tuple(each for each in villages[0].source.coding if each.name != name)
    changed = []
    for village in villages:
        values = village.traits[name]
        if name in village.source.codes:
            values = _by_codes(values, village.source.codes[name])
        if values.dtype == object or not np.isin(values[~np.isnan(values)], (0, 1)).all():
            raise InputError(
                f"village {village.name}: the placebo {name} must be 0 or 1, or yes or no."
            )
        missing = np.isnan(values)
        why_incomplete = f"village {village.name}: the placebo {name} has missing values."
        changed.append(
            replace(
                village,
                covariates=encode(coding, village.traits),
                outcomes={name: values == 1},
                unknown={name: missing},
                why_incomplete=why_incomplete if missing.any() else "",
            )
        )
    return changed, name


def _by_codes(levels: Array, codes: Mapping[str, float]) -> Floats:
    return np.array([codes.get(level, np.nan) for level in levels], float)


def _as_fitted_numbers(
    covariate: Covariate, values: Array, codes: Mapping[str, float]
) -> tuple[Floats, list[str]]:
    name, notes = covariate.name, []
    if values.dtype == object:
        if not codes:
            raise InputError(f"{NEW}: {name} is a category, but was numbers in the fit.")
        values = _by_codes(values, codes)
        meanings = ", ".join(f"{code:g} is {label!r}" for label, code in codes.items())
        notes.append(
            f"{name} had no labels in the fit, so is read by its codes ({meanings}). Check that "
            "they meant the same there."
        )
    if missing := int(np.isnan(values).sum()):
        notes.append(
            f"{name} is missing in {counted(missing, 'row')}: filled with the fit's mean, "
            f"{covariate.fill:.4g}."
        )
    return values, notes


def _as_fitted_levels(covariate: Covariate, values: Array) -> tuple[Array, list[str]]:
    """Each value as the fit spells that level. One that the fit never saw becomes its base."""
    if values.dtype != object:
        values = _numbers_as_levels(covariate, values)
    spelling = {_level_key(level): level for level in covariate.levels}
    spelling |= {level.casefold(): level for level in covariate.levels}
    if covariate.has_missing:
        spelling[""] = ""
    found = {
        value: spelling.get(value.casefold(), spelling.get(_level_key(value)))
        for value in set(values)
    }
    base = covariate.levels[0]
    levels = np.array([base if found[value] is None else found[value] for value in values], object)
    unseen = [value or "missing" for value in values if found[value] is None]
    if not unseen:
        return levels, []
    return levels, [
        f"the fit never saw {covariate.name} as {', '.join(sorted(set(unseen)))} "
        f"({counted(len(unseen), 'row')}): taken as {base}."
    ]


def _level_key(level: str) -> str:
    return level.casefold().removeprefix(OLD_PREFIX)


def _numbers_as_levels(covariate: Covariate, values: Floats) -> Array:
    """Villages that use only levels such as 'no' or '2' were read as numbers: undo that."""
    levels: dict[float, list[str]] = {}
    for level in covariate.levels:
        for number in set(cells.readings(_level_key(level)).values()):
            levels.setdefault(number, []).append(level)
    if any(len(levels.get(number, ())) != 1 for number in set(values[~np.isnan(values)])):
        raise InputError(
            f"{NEW}: {covariate.name} is numbers, but was a category in the fit "
            f"({', '.join(covariate.levels)})."
        )
    return np.array(["" if np.isnan(number) else levels[number][0] for number in values], object)
