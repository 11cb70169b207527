"""The tables of villages and of households behind the reduced form."""

from collections.abc import Mapping, Sequence

import pandas as pd

from mfdiffusion.studies.microfinance.paper.network_measures import (
    household_measures,
    leader_centralities,
    village_measures,
)
from mfdiffusion.villages.village import Village

SURVEY_MEANS = ["education", "savings", "self_help_group", "caste_code", "general_or_obc"]
HOUSING = ["rooms", "beds", "electricity", "latrine"]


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
                **measured[HOUSING].mean(),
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
    """Add survey means, and the authors' simulated centrality to compare with.

    Savings and caste follow the authors, who count a non-answer as the code 0; the `answered`
    columns skip it. Age is the census heads', or failing that the surveyed heads'.
    """
    means = survey.groupby("village")[[*SURVEY_MEANS, "savings_as_coded", "caste_as_coded"]].mean()
    means = means.rename(columns={"savings": "savings_answered", "caste_code": "caste_answered"})
    means = means.rename(
        columns={"savings_as_coded": "savings_code", "caste_as_coded": "caste_code"}
    )
    means["age"] = pd.Series(head_ages or survey[survey["head"]].groupby("village")["age"].mean())
    means["savings"] = 2 - means["savings_code"]
    means["caste_quarter"] = means["caste_code"] / 4
    theirs = authors.set_index("village")["authors_communication_centrality"]
    return villages.join(means, on="village").join(theirs, on="village")


def with_answers(households: pd.DataFrame, survey: pd.DataFrame) -> pd.DataFrame:
    """Add the answers of the household's first respondent. Only a yes counts as savings."""
    first = survey[survey["first_respondent"]].fillna({"savings": 0})
    return households.join(first.groupby("hhid")[SURVEY_MEANS].first(), on="hhid")
