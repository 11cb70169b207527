"""Tests of one network's support against another's, and of linked against unlinked pairs."""

from itertools import permutations

import numpy as np
import pandas as pd
from scipy.special import bdtr, ndtr

from mfdiffusion.studies.social_quilts.networks import HEADLINE

OWN = "own"
# The bases that can be compared in each context. In OWN, each base is its own context.
BASES = {
    "All": HEADLINE,
    "All1": ("Fav", "PF", "IF", "H", "All1"),
    "Fav": ("Fav", "PF", "IF"),
    OWN: HEADLINE,
}


def compare_bases(by_village: pd.DataFrame) -> pd.DataFrame:
    """In how many villages `base` has more support than `other`, with a two-sided sign test.

    Below the diagonal, the authors print all villages less the opposite count: `above_reproduced`.
    """
    support = by_village.pivot(index="village", columns=["base", "context"], values="support")
    rows = []
    for context, bases in BASES.items():
        for base, other in permutations(bases, 2):
            first = support[base, base if context == OWN else context]
            second = support[other, other if context == OWN else context]
            above, below = int((first > second).sum()), int((first < second).sum())
            p = min(1.0, 2 * bdtr(min(above, below), above + below, 0.5))
            theirs = above if bases.index(base) < bases.index(other) else len(support) - below
            rows.append((context, base, other, above, below, (first == second).sum(), p, theirs))
    counts = ["above", "below", "ties", "p", "above_reproduced"]
    return pd.DataFrame(rows, columns=["context", "base", "other", *counts])


def linked_against_unlinked(by_village: pd.DataFrame) -> pd.DataFrame:
    """Favors within All: a one-sided test of two proportions, with pairs taken as independent."""
    rows = by_village.query("base == 'Fav' and context == 'All'").reset_index(drop=True)
    linked, unlinked = rows["links"], rows["unlinked_pairs"]
    pooled = (linked * rows["support"] + unlinked * rows["inverse_support"]) / (linked + unlinked)
    error = np.sqrt(pooled * (1 - pooled) * (1 / linked + 1 / unlinked))
    z = (rows["support"] - rows["inverse_support"]) / error
    columns = ["village", "people", "links", "unlinked_pairs", "support", "inverse_support"]
    return rows[columns].assign(z=z, p=ndtr(-z))
