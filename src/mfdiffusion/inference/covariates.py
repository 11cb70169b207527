"""What a fit cannot learn from its covariates, and new values that it cannot speak for."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.words import counted
from mfdiffusion.inference.regression.degenerate import find_degenerate, redundant_columns
from mfdiffusion.model.prepared import design_matrix
from mfdiffusion.villages.coding import is_indicator
from mfdiffusion.villages.village import Village

# A value is far if it lies outside the fit's range by at least that range's width. A long tail
# gives a few such values honestly, and an unusual village many. They are taken for a slip if this
# share of a village lies so many widths outside (or is far at all, for a covariate of 0 and 1),
MANY, OTHER_UNIT = 0.25, 2
# or if one lies this many widths outside,
ABSURD = 25
# or if one is among the codes that surveys use for no answer, such as -9, 98 or 999.
NO_ANSWER_CODE = re.compile(r"-([1-9]|66+)|-?(9+[6-9]|88+|77+)")


class OutOfRange(NamedTuple):
    """`is_slip` says that the values are too far out, or too many, to be believed."""

    message: str
    is_slip: bool


def degenerate_notes(villages: Sequence[Village], outcome: str) -> Iterator[str]:
    """Name the covariates whose coefficient the likelihood holds at 0, or near it."""
    design = np.concatenate([design_matrix(v)[v.known(outcome)] for v in villages])
    takes = np.concatenate([v.outcome(outcome)[v.known(outcome)] for v in villages])
    terms = np.array(["intercept", *villages[0].covariates])
    redundant, sparse = find_degenerate(design, takes)
    if redundant.any():
        yield (
            "These are constant, or follow from the other covariates, so their coefficient is held "
            f"at 0: {'; '.join(terms[redundant])}."
        )
    if sparse.any():
        yield (
            "Too few households differ in these to show their coefficient, so a narrower prior "
            f"keeps it near 0: {'; '.join(terms[sparse])}."
        )


def informative_terms(villages: Sequence[Village]) -> list[str]:
    """The covariates that can get a coefficient: those that are not redundant."""
    redundant = redundant_columns(np.concatenate([design_matrix(v) for v in villages]))
    return [term for number, term in enumerate(villages[0].covariates, 1) if not redundant[number]]


def out_of_range(
    fitted: Sequence[Village], new: Sequence[Village], terms: Sequence[str]
) -> Iterator[OutOfRange]:
    """One finding for each of these terms whose new values the fit has seen nothing like."""
    for term in terms:
        if is_indicator(term):
            continue
        seen = np.concatenate([village.covariates[term] for village in fitted])
        if finding := _compare(term, seen, new):
            yield finding


def _compare(term: str, seen: Floats, new: Sequence[Village]) -> OutOfRange | None:
    low, high = seen.min(), seen.max()
    values = np.concatenate([village.covariates[term] for village in new])
    sizes = [village.size for village in new]
    village_of = np.arange(len(new)).repeat(sizes)
    beyond = np.maximum(low - values, values - high)
    outside = (beyond > 0) & ~np.isclose(values, values.clip(low, high), rtol=1e-6, atol=0)
    far = outside & (beyond >= high - low)
    if low >= 0:  # Then a negative code is one, however near it lies.
        far |= np.isin(values, _codes_among(values[values < 0]))
    in_fit = f"in the fit it runs from {low:g} to {high:g}"
    if not far.any():
        if outside.mean() <= 0.5:
            return None
        most = f"{term} runs from {values.min():g} to {values.max():g}, but {in_fit}."
        return OutOfRange(f"the new villages: {most} Check that its unit is the same.", False)

    worst = int(np.where(far, beyond, -np.inf).argmax())
    household = np.concatenate([village.households for village in new])[worst]
    facts = (
        f"village {new[village_of[worst]].name}, household {household}: {term} is "
        f"{values[worst]:g}, but {in_fit}. It is far outside that in {counted(far.sum(), 'row')} "
        "of the new villages."
    )
    if len(codes := _codes_among(values[far])) and len(np.unique(values[far])) <= len(codes):
        cause = (
            f"{codes[0]:g} may be a code for no answer: if so, leave those cells empty, or import "
            f"with --unknown={codes[0]:g}."
        )
        return OutOfRange(f"{facts} {cause}", True)
    telling = far if np.isin(seen, (0, 1)).all() else far & (beyond >= OTHER_UNIT * (high - low))
    if (np.bincount(village_of, telling) >= np.maximum(MANY * np.array(sizes), 2)).any():
        return OutOfRange(f"{facts} It may be in another unit or coding than in the fit.", True)
    if beyond[worst] >= ABSURD * (high - low):
        return OutOfRange(f"{facts} It may be mistyped.", True)
    return OutOfRange(f"{facts} The advice extends the fit's logit to it.", False)


def _codes_among(values: Floats) -> list[float]:
    return [value for value in np.unique(values) if NO_ANSWER_CODE.fullmatch(f"{value:g}")]
