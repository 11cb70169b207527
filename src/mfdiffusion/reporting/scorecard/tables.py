"""The scorecard for readers: the causes, a count of verdicts, then every row."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from mfdiffusion.reporting.markup import Printed
from mfdiffusion.reporting.scorecard.published import RECOMPUTED, Cause
from mfdiffusion.reporting.scorecard.verdicts import DIFFERS, GENERAL_CAUSES, VERDICTS, Rows
from mfdiffusion.reporting.tables import Table

COLUMNS = (
    "exhibit", "quantity", "published", "ours", "tolerance", "verdict", "reproduced", "cause",
    "explained", "provenance", "reading", "note",
)  # fmt: skip
CAUSE_COLUMNS = (
    "cause", "sources", "description", "rows", "explained_rows", "changes_conclusion", "conclusion",
    "suspected", "headline_rows", "headline_explained_rows",
)  # fmt: skip
RULES = (
    "matches: within the printed rounding. within noise: a simulated or bootstrapped quantity, "
    "within one grid step or three standard deviations of its noise."
)
EXPLAINED = (
    "A row is explained if doing as the authors did gives their number, to its printed rounding "
    "or, where their procedure is random, within its noise. A cause that is only suspected "
    "explains no row."
)
APART = (
    "The headline counts values that are printed in their source or quoted from it, without sample "
    "sizes. Recomputed values are our own runs on the authors' files, not seen in print."
)


def causes_table(rows: Rows, causes: Mapping[str, Cause]) -> Table:
    """The causes of the rows that differ, the commonest first."""
    described = {**causes, **{cause.name: cause for cause in GENERAL_CAUSES}}
    differing = [row for row in rows if row["verdict"] == DIFFERS]
    records = []
    for name, count in Counter(row["cause"] for row in differing).most_common():
        own = [row for row in differing if row["cause"] == name]
        headline = list(filter(_in_headline, own))
        records.append(
            {
                **vars(described[name]),
                "cause": name,
                "sources": "; ".join(dict.fromkeys(row["source"] for row in own)),
                "rows": count,
                "explained_rows": sum(map(_explained, own)),
                "headline_rows": len(headline),
                "headline_explained_rows": sum(map(_explained, headline)),
            }
        )
    data = pd.DataFrame(records, columns=list(CAUSE_COLUMNS))
    notes = [_total(rows), EXPLAINED, "The table's counts include recomputed values."]
    shown = data.drop(columns=["headline_rows", "headline_explained_rows"])
    return Table("scorecard_causes", "Why published numbers differ", data, notes, shown=shown)


def scorecard_sections(rows: Rows, notes: Sequence[str]) -> list[Printed]:
    """The counts of verdicts, and then every row under its source."""
    by_source: dict[str, list[Mapping[str, str]]] = {}
    for row in rows:
        by_source.setdefault(row["source"], []).append(row)
    groups = {source: list(filter(_in_headline, own)) for source, own in by_source.items()}
    groups["Headline: all of the above"] = list(filter(_in_headline, rows))
    apart = [row for row in rows if not _in_headline(row)]
    groups["Apart: sample sizes"] = [row for row in apart if row["provenance"] != RECOMPUTED]
    groups["Apart: recomputed by us"] = [row for row in apart if row["provenance"] == RECOMPUTED]
    summary = [[name, *_counts(own)] for name, own in groups.items() if own]
    header = ["source", *VERDICTS, "differs, not explained"]
    return [
        Printed("Scorecard", header, summary, [*notes, APART, RULES]),
        *(Printed(source, COLUMNS, list(map(_cells, own))) for source, own in by_source.items()),
    ]


def front_page(summary: Printed, introduction: str) -> str:
    """A table above the rest of the report's first page, as reStructuredText."""
    rows = [
        f"   * - {first}" + "".join(f"\n     - {cell}" for cell in rest)
        for first, *rest in (summary.header, *summary.rows)
    ]
    table = "\n".join([".. list-table::", "   :header-rows: 1", "", *rows]) if summary.rows else ""
    return "\n\n".join([f".. rubric:: {summary.title}", table, *summary.notes, introduction])


def _total(rows: Rows) -> str:
    headline = list(filter(_in_headline, rows))
    differing = sum(row["verdict"] == DIFFERS for row in headline)
    explained = sum(map(_explained, headline))
    return (
        f"Of {len(headline):,} printed or quoted results, {differing:,} differ from ours: "
        f"{explained:,} are explained, and {differing - explained:,} are not."
    )


def _in_headline(row: Mapping[str, str]) -> bool:
    return row["in_headline"] == "True"


def _explained(row: Mapping[str, str]) -> bool:
    return row.get("explained") == "True"


def _counts(rows: Rows) -> list[str]:
    counts = Counter(row["verdict"] for row in rows)
    unexplained = counts[DIFFERS] - sum(map(_explained, rows))
    return [*(str(counts[verdict]) for verdict in VERDICTS), str(unexplained)]


def _cells(row: Mapping[str, str]) -> list[str]:
    numbers = ("ours", "tolerance", "reproduced")
    shown = {name: f"{float(row[name]):.5g}" for name in numbers if row.get(name)}
    shown["explained"] = ""
    if row["verdict"] == DIFFERS:
        shown["explained"] = "yes" if _explained(row) else "no"
    return [shown.get(name, row.get(name, "")) for name in COLUMNS]
