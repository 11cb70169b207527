"""The last lines of a run."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from mfdiffusion.article.results import Results, Row, known

METHODS = {"main": "By the moments", "likelihood": "By the likelihood"}


def closing_summary(folder: Path, built: Iterable[str]) -> Iterator[str]:
    results = Results(folder, frozenset(name for name in built if (folder / name).exists()))
    for analysis, method in METHODS.items():
        if rows := results.rows(f"estimates/{analysis}.csv"):
            made_up = ", on synthetic data" * (rows[0].get("data") == "synthetic")
            yield f"{method}{made_up}: {'; '.join(map(_estimate, rows))}."
    if "article.html" in results.files:
        yield f"Read {folder / 'article.html'}"
    else:
        yield f"The results are in {folder}"


def _estimate(row: Row) -> str:
    error = f" ({row['se']:.3f})" if known(row["se"]) else ""
    low, high = (row.get(f"{end}_with_logit", row[end]) for end in ("ci_low", "ci_high"))
    flag = ", not identified" + (f" ({low:.2f} to {high:.2f})" if known(low) else "")
    shown = f"{row['parameter']} = {row['estimate']:.3f}{error}"
    return shown + flag * (row.get("identified") is False)
