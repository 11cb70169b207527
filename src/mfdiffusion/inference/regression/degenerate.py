"""Covariates that say little or nothing about take-up, in a logit with a prior.

The likelihood's prior is set on standardised columns. For a column that hardly varies, one standard
deviation is a tiny step, so that prior would allow a coefficient of 30 or 100.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.inference.regression.standard import Standard, standardise

# A column is redundant if those before it leave less than this share of its variance unexplained.
UNEXPLAINED = 1e-10
# A column is sparse if under this share of the households differ from its usual value, and they are
# either few, or have few takers or few non-takers among them.
SPARSE_SHARE, FEW_HOUSEHOLDS, FEW_OF_A_KIND = 0.1, 20, 2


class Degenerate(NamedTuple):
    """For each column of a design, whether it is redundant, and whether it is sparse."""

    redundant: Bools
    sparse: Bools


def find_degenerate(design: Floats, takes: Bools) -> Degenerate:
    """Judge the columns by households whose outcome is known. The first is the constant."""
    redundant = redundant_columns(design)
    unusual = design != np.median(design, axis=0)
    households, takers = unusual.sum(axis=0), unusual[takes].sum(axis=0)
    one_sided = np.minimum(takers, households - takers) <= FEW_OF_A_KIND
    sparse = (households < SPARSE_SHARE * len(design)) & (
        (households <= FEW_HOUSEHOLDS) | one_sided
    )
    return Degenerate(redundant, sparse & (households > 0) & ~redundant)


def redundant_columns(design: Floats) -> Bools:
    """Whether each column after the first is constant, or a combination of those before it."""
    standard = standardise(design).design
    # The covariances that are left once the columns so far have been projected out.
    left = np.einsum("ni,nj->ij", standard, standard) / len(standard)
    redundant = np.zeros(len(left), bool)
    for column in range(len(left)):
        redundant[column] = left[column, column] < UNEXPLAINED
        if not redundant[column]:
            left -= np.outer(left[column], left[column]) / left[column, column]
    return redundant


def standardise_for_prior(design: Floats, takes: Bools, known: Bools) -> Standard:
    """Standardise a design, so that one prior suits every column.

    A redundant column is dropped, and its coefficient is restored as 0. A sparse one is scaled by
    its range, so that the prior speaks of the whole gap between its usual and its unusual values.
    """
    standard = standardise(design)
    redundant, sparse = find_degenerate(design[known], takes[known])
    scale = np.ones(design.shape[1])
    scale[sparse] = 1 / np.ptp(standard.design[:, sparse], axis=0)
    return Standard(
        (standard.design * scale)[:, ~redundant], (standard.back * scale)[:, ~redundant]
    )
