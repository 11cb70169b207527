"""Tables 3 to 5, and their supplements."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.regression_table import regression_table, significant
from mfdiffusion.reporting.scorecard.noise import MULTIPLE
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.social_quilts import covariates, probits
from mfdiffusion.studies.social_quilts.covariates import Pairs
from mfdiffusion.studies.social_quilts.raw.quilt_village import QuiltVillage
from mfdiffusion.studies.social_quilts.traits import has_gps

LABELS = {
    name: name.replace("_", " ").capitalize()
    for name in (*covariates.PERSON_TERMS, "population", "electricity", "latrine", "microfinance")
}
CLASS_NOTE = (
    "Ratio: mean support of linked over that of unlinked pairs. Highest: villages in which "
    "the class has the most support. Education and age are split at the median, which counts as "
    "below. Microfinance is among women above 14."
)
ROUNDING_NOTE = (
    "Ratio reproduced: as the authors did, from means rounded to three decimals, in which a "
    "village with no pair of the class counts as support 0. We leave such a village out."
)
PROBIT_NOTE = (
    "Probit of having a common neighbour in All, over ordered pairs with and without a favor "
    "link, on the first one's traits. Female is coded 1 for men and 2 for women, which we found by "
    "comparison with the paper's constants. Errors are clustered by village."
)


def covariate_tables(villages: Sequence[QuiltVillage], people: Sequence[Pairs]) -> list[Table]:
    gps = all(map(has_gps, villages))
    table3 = regression_table(
        "quilts_table3",
        "Table 3: Support on village characteristics",
        covariates.village_regressions(villages, people),
        LABELS,
        "Villages with microfinance; classical errors."
        + ("" if gps else " The authors drop households without GPS, which is not public."),
    )
    classes = covariates.support_by_class(people)
    by_age = classes["trait"] == "age"
    households = list(map(covariates.household_pairs, villages, people))
    hedonic = covariates.support_by_class([each.with_base("H") for each in people])
    partners = probits.partner_counts(people)
    fits = {label: probits.fit_probit(rows) for label, rows in partners.items()}
    return [
        replace(table3, data=table3.data.assign(full_data=gps)),
        Table(
            "quilts_table4",
            "Table 4: Support by class of pair",
            classes[~by_age],
            [f"Favors within All. {CLASS_NOTE}", ROUNDING_NOTE],
        ),
        Table(
            "quilts_table4_hedonic",
            "Support by class of pair, for hedonic links",
            hedonic.drop(columns="ratio_reproduced"),
            [f"Hedonic links within All. {CLASS_NOTE}"],
        ),
        Table(
            "quilts_by_age",
            "Support by the ages of a pair",
            classes[by_age].drop(columns="ratio_reproduced"),
            [f"Favors within All. {CLASS_NOTE}"],
        ),
        regression_table(
            "quilts_table5",
            "Table 5: Support and personal characteristics",
            fits,
            LABELS,
            PROBIT_NOTE,
        ),
        _subsample_table(partners, fits),
        regression_table(
            "quilts_households",
            "Support and household characteristics",
            {k: probits.fit_probit(v) for k, v in probits.partner_counts(households).items()},
            LABELS,
            f"{PROBIT_NOTE} Households are linked where members are; traits are members' means.",
        ),
    ]


def _subsample_table(
    partners: Mapping[str, pd.DataFrame], fits: Mapping[str, pd.DataFrame]
) -> Table:
    sampled = {label: probits.subsample_probit(rows) for label, rows in partners.items()}
    whole = stack(fits, "column")[["column", "term", "estimate"]]
    data = stack(sampled, "column").merge(whole.rename(columns={"estimate": "all_pairs"}))
    # The published number is one draw; our mean has no noise of its own.
    data = data.assign(mean_noise=MULTIPLE * data["sd"])
    shown = pd.DataFrame(
        {
            "pairs": data["column"],
            "term": data["term"].replace(LABELS),
            "all pairs": data["all_pairs"].map(significant),
            "subsample, mean": data["mean"].map(significant),
            "subsample, s.d.": data["sd"].map(significant),
        }
    )
    note = (
        f"Table 5 on a random sample of up to {probits.PARTNERS} linked and {probits.PARTNERS} "
        "unlinked partners of each person: the mean and s.d. over such samples, to first order. "
        "The authors' README offers a subsample. Its design was found by comparison with their "
        "table, and is only our guess."
    )
    title = "Table 5 on a subsample of partners"
    return Table("quilts_table5_subsample", title, data, [note], shown=shown)
