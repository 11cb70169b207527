"""Table 2 with its other contexts, and the test of linked against unlinked support."""

import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.social_quilts.comparisons import (
    BASES,
    compare_bases,
    linked_against_unlinked,
)
from mfdiffusion.studies.social_quilts.exhibits.support import NETWORKS

# The regression tables' levels. Importing them would load statsmodels, which this job never uses.
LEVELS = (0.1, 0.05, 0.01)
STARS = ", ".join(f"{'*' * count} p < {level}" for count, level in enumerate(LEVELS, 1))
SIGN_TEST = (
    "A tie counts for neither. Stars mark a two-sided binomial test against one half, without the "
    f"ties: {STARS}. {NETWORKS}"
)


def comparison_tables(by_village: pd.DataFrame) -> list[Table]:
    rows = compare_bases(by_village)
    stars = rows["p"].map(lambda p: "".join("*" for level in LEVELS if p < level))
    cells = rows.assign(count=rows["above"].astype(object), text=rows["above"].astype(str) + stars)

    def square(context: str, column: str) -> pd.DataFrame:
        part, bases = cells[cells["context"] == context], list(BASES[context])
        return (
            part.pivot(index="base", columns="other", values=column).loc[bases, bases].reset_index()
        )

    above = "Villages in which the row's support is above the column's"
    return [
        Table(
            "quilts_table2",
            f"Table 2: {above}",
            square("All", "count"),
            [f"The context is All. {SIGN_TEST}"],
            shown=square("All", "text"),
        ),
        Table(
            "quilts_comparisons",
            f"{above}, in each context",
            rows,
            [f"Own: each network is its own context. {SIGN_TEST}"],
            shown=stack({context: square(context, "text") for context in BASES}, "context"),
        ),
        _linked_test(by_village),
    ]


def _linked_test(by_village: pd.DataFrame) -> Table:
    tests = linked_against_unlinked(by_village)
    ends = tests.loc[[tests["links"].idxmin(), tests["links"].idxmax()]]
    labelled = ends.assign(village=["fewest links", "most links"])
    data = pd.concat([tests.astype({"village": object}), labelled])
    note = (
        "Favors within All. A one-sided test of two proportions, which takes pairs as independent "
        f"and so overstates z. Linked pairs have more support at the 1% level in "
        f"{(tests['p'] < 0.01).sum()} of {len(tests)} villages. The last two rows repeat villages "
        f"{' and '.join(map(str, ends['village']))}. The CSV file adds p."
    )
    title = "Support of linked against unlinked pairs, by village"
    shown = data.drop(columns="p")
    return Table("quilts_linked_test", title, data, [note], column_digits={"z": 1}, shown=shown)
