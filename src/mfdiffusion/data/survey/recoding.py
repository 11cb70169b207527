"""Villages as another fit needs them: with its covariates, or with a placebo as their outcome."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.data.coding import Covariate, encode
from mfdiffusion.data.formats.column import column_key
from mfdiffusion.data.formats.sheet import counted, require_columns
from mfdiffusion.data.village import Village


def coding_of(villages: Sequence[Village]) -> tuple[Covariate, ...]:
    """Villages from the Karnataka files have only plain numbers, and no coding of their own."""
    plain = (
        Covariate(name, float(np.concatenate([v.covariates[name] for v in villages]).mean()))
        for name in villages[0].covariates
    )
    return villages[0].source.coding or tuple(plain)


def recode(
    villages: Sequence[Village], coding: tuple[Covariate, ...], quietly: bool = False
) -> list[Village]:
    """With the levels, bases and fills of the villages that were fitted, not their own."""
    columns = [village.traits or village.covariates for village in villages]
    for own in columns:
        require_columns("the new villages", own, [each.name for each in coding])
    traits = {
        each.name: _as_fitted(each, np.concatenate([own[each.name] for own in columns]), quietly)
        for each in coding
    }
    encoded, ends = encode(coding, traits), np.cumsum([village.size for village in villages])
    return [
        replace(
            village,
            covariates={term: values[end - village.size : end] for term, values in encoded.items()},
        )
        for village, end in zip(villages, ends, strict=True)
    ]


def with_placebo(villages: Sequence[Village], column: str) -> tuple[list[Village], str]:
    """The villages with that column as an outcome and no longer a covariate, and its name."""
    name = column_key(column)
    if name == "adopted":
        raise InputError("the placebo must be another column than adopted.")
    if name in villages[0].outcomes:
        return list(villages), name
    require_columns(
        "the placebo is not among the columns that were read", villages[0].traits, [name]
    )
    coding, changed = tuple(each for each in villages[0].source.coding if each.name != name), []
    for village in villages:
        values = village.traits[name]
        if values.dtype == object or not np.isin(values[~np.isnan(values)], (0, 1)).all():
            raise InputError(
                f"village {village.name}: the placebo {name} must be 0 or 1, or yes or no."
            )
        missing = np.isnan(values)
        gap = f"village {village.name}: the placebo {name} has missing values." * bool(
            missing.any()
        )
        changed.append(
            replace(
                village,
                covariates=encode(coding, village.traits),
                outcomes={name: values == 1},
                unknown={name: missing},
                gap=gap,
            )
        )
    return changed, name


def _as_fitted(covariate: Covariate, values: Array, quietly: bool) -> Array:
    name = covariate.name
    if bool(covariate.levels) != (values.dtype == object):
        kinds = ("numbers", "a category")[:: 1 if values.dtype == object else -1]
        raise InputError(f"the new villages: {name} is {kinds[1]}, but was {kinds[0]} in the fit.")
    if not covariate.levels:
        if (missing := int(np.isnan(values).sum())) and not quietly:
            warn(
                f"the new villages: {name} is missing in {counted(missing, 'row')}: filled with "
                f"the fit's mean, {covariate.fill:.4g}."
            )
        return values
    spelling = {level.casefold(): level for level in covariate.levels} | (
        {"": ""} if covariate.has_missing else {}
    )
    known = np.array([value.casefold() in spelling for value in values])
    if not known.all() and not quietly:
        unseen = ", ".join(sorted({value or "missing" for value in values[~known]}))
        rows = counted((~known).sum(), "row")
        warn(
            f"the new villages: the fit never saw {name} as {unseen} ({rows}): taken as "
            f"{covariate.levels[0]}."
        )
    return np.array(
        [spelling.get(value.casefold(), covariate.levels[0]) for value in values], object
    )
