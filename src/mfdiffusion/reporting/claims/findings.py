"""Wording and judging the kinds of result that several studies share."""

from collections.abc import Iterable

from mfdiffusion.reporting.claims import rules
from mfdiffusion.reporting.results import Results, Row, figure, with_minus

POSITIVE = "Holds if the coefficient is positive with p < 0.1, the level of the paper's first star."


def printed(results: Results, table: str, quantity: str) -> str:
    """A published number with all its printed digits."""
    return with_minus(results.require("scorecard.csv", table=table, quantity=quantity)["published"])


def printed_with_error(results: Results, table: str, row: str) -> str:
    estimate = printed(results, table, f"{row}: estimate")
    error = results.published(table, f"{row}: se")
    return f"{estimate} ({error['published']})" if error else estimate


def printed_rates(results: Results, table: str, prefix: str = "") -> str:
    """`prefix` is what stands before the parameter's name in the scorecard's `quantity`."""
    return ", ".join(
        f"{name} = {printed_with_error(results, table, prefix + name)}" for name in ("q_n", "q_p")
    )


def our_rates(rows: Iterable[Row]) -> str:
    return ", ".join(
        f"{row['parameter']} = {figure(row['estimate'])} ({figure(row['se'], 2)})" for row in rows
    )


def with_interval(row: Row, suffix: str = "") -> str:
    """`suffix` picks another pair of columns than `ci_low` and `ci_high`."""
    low, high = (figure(row[end + suffix], 2) for end in ("ci_low", "ci_high"))
    return f"{figure(row['estimate'], 2)} ({low} to {high})"


def coefficient(row: Row) -> str:
    """With its error or, if it is not significant, with its interval: two errors either way."""
    estimate, error, p = row["estimate"], row["se"], figure(row["p"], 2)
    if row["p"] < rules.REGRESSION_LEVEL:
        return f"{figure(estimate)} ({figure(error)}), p = {p}"
    low, high = figure(estimate - 2 * error, 2), figure(estimate + 2 * error, 2)
    return f"Not significant: {figure(estimate)} ({low} to {high}), p = {p}"
