"""Tables 3 to 5, their supplements, and the random graph model."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.data.quilt_village import QuiltVillage
from mfdiffusion.exhibits.figures import BLUE, GREY, RED
from mfdiffusion.exhibits.regression_table import regression_table
from mfdiffusion.exhibits.tables import Table
from mfdiffusion.quilts import covariates
from mfdiffusion.quilts.covariates import Pairs
from mfdiffusion.quilts.traits import has_gps

LABELS = {
    name: name.replace("_", " ").capitalize()
    for name in (*covariates.PERSON_TERMS, "population", "electricity", "latrine", "microfinance")
}
CLASS_NOTE = (
    "Ratio: mean support of favor-linked over that of unlinked pairs. Highest: villages in which "
    "the class has the most support. Education and age are split at the median, which counts as "
    "below. Microfinance is among women above 14."
)
PROBIT_NOTE = (
    "Probit of having a common neighbour in All, over ordered pairs with and without a favor "
    "link, on the first one's traits. Errors are clustered by village."
)


def covariate_tables(villages: Sequence[QuiltVillage], people: Sequence[Pairs]) -> list[Table]:
    gps = all(map(has_gps, villages))
    table3 = regression_table(
        "quilts_table3",
        "Table 3: Support on village characteristics",
        covariates.village_regressions(villages),
        LABELS,
        "Villages with microfinance; classical errors."
        + ("" if gps else " The authors drop households without GPS, which is not public."),
    )
    classes = covariates.support_by_class(people)
    by_age = classes["trait"] == "age"
    households = [covariates.household_pairs(village) for village in villages]
    return [
        replace(table3, data=table3.data.assign(full_data=gps)),
        Table("quilts_table4", "Table 4: Support by class of pair", classes[~by_age], [CLASS_NOTE]),
        Table("quilts_by_age", "Support by the ages of a pair", classes[by_age], [CLASS_NOTE]),
        regression_table(
            "quilts_table5",
            "Table 5: Support and personal characteristics",
            covariates.support_probits(people),
            LABELS,
            PROBIT_NOTE,
        ),
        regression_table(
            "quilts_households",
            "Support and household characteristics",
            covariates.support_probits(households),
            LABELS,
            f"{PROBIT_NOTE} Households are linked where members are; traits are members' means.",
        ),
    ]


def random_graph_table(fits: pd.DataFrame) -> Table:
    mean = {"village": "mean", **fits[["support", "constant", "distance"]].mean()}
    last = pd.DataFrame([mean | {"full_data": fits["full_data"].all()}])
    data = pd.concat([fits.astype({"village": object}), last])
    note = (
        "A logit of a favor link on support in All, with 99% intervals that take pairs as "
        "independent. Distance needs GPS, which is not public."
    )
    title = "The random graph model, by village"
    return Table("quilts_random_graph", title, data, [note], shown=data.drop(columns="full_data"))


def random_graph_figure(fits: pd.DataFrame) -> Figure:
    rows = fits.dropna(subset="support").sort_values("support")
    order, mean = range(1, len(rows) + 1), rows["support"].mean()
    figure = Figure(figsize=(6.6, 3.6))
    panel = figure.subplots()
    panel.vlines(order, rows["ci_low"], rows["ci_high"], GREY, lw=0.8, label="99% interval")
    panel.plot(order, rows["support"], "o", color=BLUE, ms=3.5, label="Estimate")
    panel.axhline(mean, color=RED, linestyle="--", lw=1, label=f"Mean: {mean:.2f}")
    control = "with" if fits["full_data"].all() else "without"
    panel.set(
        xlabel="Villages, in order of estimate", ylabel=f"Support coefficient, {control} distance"
    )
    panel.set_ylim(bottom=min(0, rows["ci_low"].min()))
    panel.legend(loc="lower right")
    return figure
