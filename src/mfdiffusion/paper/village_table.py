"""The tables of villages and of households behind the reduced form."""

from collections.abc import Mapping, Sequence

import pandas as pd

from mfdiffusion.data.village import Village
from mfdiffusion.paper.network_measures import (
    household_measures,
    leader_centralities,
    village_measures,
)

SURVEY_MEANS = ["education", "savings", "self_help_group", "caste_code", "general_or_obc"]


def measure_villages(
    villages: Sequence[Village], census: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row a village, and one row a household."""
    rows, households = [], []
    for village in villages:
        measured = household_measures(village).merge(census, on=["village", "row"])
        lender = village.months is not None
        rows.append(
            {
                "village": int(village.name),
                "lender": lender,
                **village_measures(village, measured, measured["surveyed"].to_numpy() == 1),
                **(leader_centralities(village, measured) if lender else {}),
                **measured[["rooms", "beds", "electricity", "latrine"]].mean(),
            }
        )
        households.append(measured.assign(lender=lender))
    return pd.DataFrame(rows), pd.concat(households, ignore_index=True)


def with_demographics(
    villages: pd.DataFrame,
    survey: pd.DataFrame,
    authors: pd.DataFrame,
    head_ages: Mapping[int, float],
) -> pd.DataFrame:
    """Add survey means.

    Savings and caste come from the authors' table where it has the village, since the public
    survey gives them only roughly. Age is the census heads', or failing that the surveyed heads'.
    """
    means = survey.groupby("village")[SURVEY_MEANS].mean()
    theirs = authors.set_index("village")
    means.update({"savings": 2 - theirs["savings"], "caste_code": theirs["fracGM_survey"]})
    means["age"] = pd.Series(head_ages or survey[survey["head"]].groupby("village")["age"].mean())
    means["savings_code"] = 2 - means["savings"]
    means["caste_quarter"] = means["caste_code"] / 4
    return villages.join(means, on="village")


def with_answers(households: pd.DataFrame, survey: pd.DataFrame) -> pd.DataFrame:
    """Add the answers of the household's head, where the head was surveyed."""
    heads = survey[survey["head"]].groupby("hhid")[SURVEY_MEANS].first()
    return households.join(heads, on="hhid")
