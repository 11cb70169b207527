"""The table of the papers' claims."""

from collections.abc import Mapping, Sequence

import pandas as pd

from mfdiffusion.reporting.tables import Table


def claims_table(rows: Sequence[Mapping[str, str]], meanings: Mapping[str, str]) -> Table:
    """`meanings` defines each verdict."""
    data = pd.DataFrame(list(rows))
    shown = data[["claim", "source", "published", "ours", "verdict", "headline_verdict"]].assign(
        source=(data["source"] + ": " + data["place"] + ". " + data["unseen"]).str.strip()
    )
    notes = [
        " ".join(f"{verdict.capitalize()}: {meaning}" for verdict, meaning in meanings.items()),
        "Where a source has several readings, ours is the result under its headline reading. The "
        "CSV file adds each claim's rule, and its verdict under every reading.",
    ]
    return Table("claims", "The papers' claims", data, notes, shown=shown)
