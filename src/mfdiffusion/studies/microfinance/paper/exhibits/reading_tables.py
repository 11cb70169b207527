"""The working paper's counterfactual and Table 8, under every reading."""

from collections.abc import Mapping

import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.regression_table import STARS, with_stars
from mfdiffusion.reporting.scorecard.noise import mean_noise
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.paper.reading_dynamics import Implied
from mfdiffusion.studies.microfinance.paper.readings import OUR_ESTIMATE, STATED_RATES, Reading

# By reading, and by the rates at which it is simulated.
ByReading = Mapping[tuple[str, str], Implied]
SAME_PERIODS = (
    "The moments matter only through the estimate, so at the paper's rates each count of periods "
    "is shown once."
)
LAST_PERIOD_UNSEEN = (
    "The observed panel ends before the last period, so dropping that period changes nothing at "
    "the same rates."
)


def counterfactual_readings_table(implied: ByReading, readings: Mapping[str, Reading]) -> Table:
    records = []
    for (reading, rates), each in implied.items():
        record: dict[str, object] = {"reading": reading, "rates": rates, **each.point}
        for name, fitted in each.fitted.items():
            silenced = each.silenced[name]
            record[name], record[f"{name}_silenced"] = fitted.mean(), silenced.mean()
            record[f"{name}_fall"] = 100 * (fitted - silenced).mean() / fitted.mean()
            record[f"{name}_fall_noise"] = 100 * mean_noise(fitted - silenced) / fitted.mean()
        records.append(record | {"label": readings[reading].label})
    data = pd.DataFrame(records).assign(distinct=_distinct(implied, readings))

    shown = _headings(implied, readings)
    for name, heading in (("take_up", "take-up"), ("informed", "informed")):
        pairs = zip(data[name], data[f"{name}_silenced"], strict=True)
        shown[heading] = [f"{fitted:.1f} to {silenced:.1f}" for fitted, silenced in pairs]
        shown[f"fall in {heading}, %"] = data[f"{name}_fall"]
    note = (
        "Percent of the giant component in the average village, at the rates and then with "
        f"q_n = 0. Informed: in time to decide. {SAME_PERIODS}"
    )
    return Table(
        "wp_counterfactual_readings",
        "If those who do not take up told nobody, under every reading",
        data,
        [note],
        digits=1,
        shown=shown[data["distinct"]],
    )


def table8_readings_table(implied: ByReading, readings: Mapping[str, Reading]) -> Table:
    parts, lines, distinct = [], [], _distinct(implied, readings)
    for ((reading, rates), each), is_distinct in zip(implied.items(), distinct, strict=True):
        fits = stack(each.over_time, "column").assign(label=readings[reading].label)
        parts.append(fits.assign(reading=reading, rates=rates, distinct=is_distinct))
        centrality = fits[fits["term"] == "leader_eigenvector"]
        lines.append(
            {
                f"({row['column']})": " ".join(with_stars(row["estimate"], row["se"], row["p"]))
                for _, row in centrality.iterrows()
            }
        )
    columns = ["reading", "rates", "column", "term", "estimate", "se", "p", "label", "distinct"]
    data = pd.concat(parts)[columns]
    shown = _headings(implied, readings).join(pd.DataFrame(lines))
    note = (
        "The coefficient of the leaders' eigenvector centrality times the period, in Table 8's "
        "three simulated columns; the CSV file has the other terms. Errors in parentheses, "
        f"clustered by village. {STARS} {SAME_PERIODS}"
    )
    if _periods_change_nothing(data):
        note += f" {LAST_PERIOD_UNSEEN}"
    title = "Table 8 under every reading"
    return Table("wp_table8_readings", title, data, [note], shown=shown[distinct])


def _periods_change_nothing(table8: pd.DataFrame) -> bool:
    """Whether several counts of periods give the very same coefficients at the paper's rates."""
    stated = table8[table8["distinct"] & (table8["rates"] == STATED_RATES)]
    estimates = stated.groupby(["column", "term"])["estimate"].nunique()
    return stated["reading"].nunique() > 1 and bool((estimates == 1).all())


def _headings(implied: ByReading, readings: Mapping[str, Reading]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "reading": readings[reading].label,
            "q_n, q_p": f"{rates}: {each.point['q_n']:g}, {each.point['q_p']:g}",
        }
        for (reading, rates), each in implied.items()
    )


def _distinct(implied: ByReading, readings: Mapping[str, Reading]) -> pd.Series:
    """Every line at our estimates, and the first of each count of periods at the paper's rates."""
    keys = pd.DataFrame(
        {"rates": rates, "periods": readings[reading].extra_periods} for reading, rates in implied
    )
    return (keys["rates"] == OUR_ESTIMATE) | ~keys.duplicated()
