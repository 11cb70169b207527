"""A small survey whose right network is plain: in each village, a ring of households."""

import numpy as np
import pandas as pd

import mfdiffusion

SIZE = 12


def ring_survey(size=SIZE, villages=("North", "South")):
    """Each household names the next. Those with an even id adopt, in periods 1 to 3."""
    ids = np.tile(np.arange(1, size + 1), len(villages))
    joined = np.where(ids % 2 == 0, ids // 2 % 3 + 1, np.nan)
    columns = {"id": ids, "friend1": ids % size + 1, "joined": joined}
    return pd.DataFrame({"village": np.repeat(villages, size), **columns})


def ring_links(size=SIZE, villages=("North", "South")):
    ends = [sorted((one, one % size + 1)) for one in range(1, size + 1)]
    return {(village, *pair) for village in villages for pair in ends}


def imported(survey, **options):
    """By default, with the nominations of the survey's own columns, and without its dates."""
    usual = {"village": "village", "household": "id"}
    if "edges" not in options and "tick_boxes" not in options:
        usual["nominations"] = "friend*"
    if "adoption_period" not in options:
        usual["periods"] = 5
    return mfdiffusion.import_survey(survey, **usual | options)


def links_of(tables):
    """In the form of `ring_links`, whatever letters the ids have."""
    edges = tables["edges"]
    source, target = (edges[end].str.replace(r"\D", "", regex=True) for end in ("source", "target"))
    rows = zip(edges["village"], source.astype(int), target.astype(int), strict=True)
    return {(village, *sorted(ends)) for village, *ends in rows}


def values_of(tables, name):
    """A column of the households, with None where it is missing."""
    return [None if pd.isna(cell) else cell for cell in tables["households"][name]]
