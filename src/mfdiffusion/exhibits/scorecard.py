"""The scorecard for readers: the causes, a count of verdicts, then every row."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from mfdiffusion.exhibits.markup import Printed
from mfdiffusion.exhibits.tables import Table
from mfdiffusion.scorecard.published import Cause
from mfdiffusion.scorecard.verdicts import DIFFERS, GENERAL_CAUSES, VERDICTS, Rows

COLUMNS = (
    "exhibit", "quantity", "published", "ours", "tolerance", "verdict", "reproduced", "cause",
    "explained", "note",
)  # fmt: skip
CAUSE_COLUMNS = (
    "cause", "sources", "description", "rows", "explained_rows", "changes_conclusion", "conclusion",
)  # fmt: skip
RULES = (
    "matches: within the printed rounding. within noise: a simulated or bootstrapped quantity, "
    "within one grid step or three standard deviations of its noise."
)
EXPLAINED = (
    "A row is explained if doing as the authors did gives their number, to its printed rounding "
    "or, where their procedure is random, within its noise."
)


def causes_table(rows: Rows, causes: Mapping[str, Cause]) -> Table:
    """The causes of the rows that differ, the commonest first."""
    described = {**causes, **{cause.name: cause for cause in GENERAL_CAUSES}}
    differing = [row for row in rows if row["verdict"] == DIFFERS]
    records = []
    for name, count in Counter(row["cause"] for row in differing).most_common():
        own = [row for row in differing if row["cause"] == name]
        counts = {"rows": count, "explained_rows": sum(map(_explained, own))}
        sources = "; ".join(dict.fromkeys(row["source"] for row in own))
        records.append({"cause": name, "sources": sources, **counts, **vars(described[name])})
    explained = sum(map(_explained, differing))
    total = (
        f"Of {len(rows):,} published numbers, {len(differing):,} differ from ours: "
        f"{explained:,} are explained, and {len(differing) - explained:,} are not."
    )
    data = pd.DataFrame(records, columns=list(CAUSE_COLUMNS))
    return Table("scorecard_causes", "Why published numbers differ", data, [total, EXPLAINED])


def scorecard_sections(rows: Rows, notes: Sequence[str]) -> list[Printed]:
    by_source: dict[str, list[Mapping[str, str]]] = {}
    for row in rows:
        by_source.setdefault(row["source"], []).append(row)
    summary = [[source, *_counts(own)] for source, own in by_source.items()]
    header = ["source", *VERDICTS, "differs, not explained"]
    return [
        Printed("Scorecard", header, summary, [*notes, RULES]),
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


def _explained(row: Mapping[str, str]) -> bool:
    return row.get("explained") == "True"


def _counts(rows: Rows) -> list[str]:
    counts = Counter(row["verdict"] for row in rows)
    unexplained = counts[DIFFERS] - sum(map(_explained, rows))
    return [*(str(counts[verdict]) for verdict in VERDICTS), str(unexplained)]


def _cells(row: Mapping[str, str]) -> list[str]:
    numbers = ("ours", "tolerance", "reproduced")
    shown = {name: f"{float(row[name]):.5g}" for name in numbers if row.get(name)}
    shown["explained"] = "yes" if _explained(row) else "no" if row["verdict"] == DIFFERS else ""
    return [shown.get(name, row.get(name, "")) for name in COLUMNS]
