"""Our tables of villages and households, changed to what the authors evidently used.

Each departure was found by comparison with the printed numbers. The names in brackets are the
scorecard's causes.
"""

import numpy as np
import pandas as pd

from mfdiffusion.studies.microfinance.paper.village_table import HOUSING
from mfdiffusion.studies.social_quilts.raw.quilt_village import QuiltVillage, valid
from mfdiffusion.studies.social_quilts.raw.quilts import CENSUS

SHIFTED_VILLAGE = 48
# The census and the survey give this household's head ages that are 14 years apart.
DISPUTED_VILLAGE, DISPUTED_HOUSEHOLD = 72, 72087
# The authors' table has these at full precision.
FROM_THE_SURVEY = (
    "age", "education", "savings", "savings_code", "self_help_group", "caste_code", "caste_quarter",
    *HOUSING,
)  # fmt: skip


def authors_households(households: pd.DataFrame) -> pd.DataFrame:
    """[village_48] and [distance_zero]."""
    theirs = households.astype(dict.fromkeys([*HOUSING, "tenure"], float))
    shifted = theirs["village"] == SHIFTED_VILLAGE
    theirs.loc[shifted, HOUSING] = theirs.loc[shifted, [*HOUSING[1:], "tenure"]].to_numpy()
    theirs.loc[shifted, "tenure"] = np.nan
    stranded = theirs.loc[(theirs["leader"] == 1) & ~theirs["in_giant"], "village"]
    theirs.loc[theirs["village"].isin(stranded), "distance"] = 0
    return theirs


def authors_villages(villages: pd.DataFrame, households: pd.DataFrame) -> pd.DataFrame:
    """[village_48], [no_taking_leader], [eigenvalue_sign], [one_heads_age] and [five_digits]."""
    housing = authors_households(households).groupby("village")[HOUSING].mean()
    theirs = villages.assign(
        **{name: villages["village"].map(housing[name]) for name in HOUSING},
        second_eigenvalue=villages["signed_second_eigenvalue"],
        age=villages.get("authors_age", villages["age"]),
    )
    if "taking_leader_degree" in theirs:
        theirs.loc[
            theirs["lender"] & theirs["taking_leader_degree"].isna(), "taking_leader_degree"
        ] = 0
    return to_five_digits(theirs)


def authors_panel(panel: pd.DataFrame) -> pd.DataFrame:
    """[authors_simulation] and [five_digits]."""
    names = ("simulated", "communication_centrality")
    return to_five_digits(panel.assign(**{name: panel[f"authors_{name}"] for name in names}))


def authors_mean_age(village: QuiltVillage, survey: pd.DataFrame) -> float:
    """Of the census's heads, with the survey's age for the disputed one."""
    heads = village.people["person"] % 100 == 1
    ages = pd.Series(valid(village.people, CENSUS, "age")[heads], village.people["hhid"][heads])
    asked = survey[survey["first_respondent"] & (survey["hhid"] == DISPUTED_HOUSEHOLD)]
    ages.update(asked.groupby("hhid")["age"].first())
    return float(ages.mean())


def to_five_digits(frame: pd.DataFrame) -> pd.DataFrame:
    measures = frame.select_dtypes(float).columns.difference([*FROM_THE_SURVEY, "observed"])
    return frame.assign(
        **{name: frame[name].map("{:.5g}".format).astype(float) for name in measures}
    )


def rounded_twice(frame: pd.DataFrame) -> pd.DataFrame:
    """[rounded_twice]: to four decimals, and then to three with halves away from zero."""
    return frame.map(lambda x: np.sign(x) * ((np.round(abs(x) * 1e4) + 5) // 10) / 1e3)


def without_non_answers(villages: pd.DataFrame) -> pd.DataFrame:
    """The other way round: our tables follow the authors' coding, and this corrects it."""
    return villages.assign(
        savings_code=2 - villages["savings_answered"], caste_code=villages["caste_answered"]
    )
