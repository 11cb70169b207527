"""What is known of each surveyed person, household and village. Tables are joined by id."""

import numpy as np
import pandas as pd

from mfdiffusion.data import quilts
from mfdiffusion.data.quilt_village import Codes, Columns, QuiltVillage, valid

FEMALE = 2
ELIGIBLE_ABOVE_AGE = 14


def person_traits(village: QuiltVillage) -> pd.DataFrame:
    """In the order of the networks' rows. Microfinance is missing for the ineligible."""
    survey = _usable(village.survey, quilts.SURVEY)
    census = _usable(village.people, quilts.CENSUS).set_index("person")
    gender = survey["person"].map(census["gender"])
    eligible = (gender == FEMALE) & (survey["age"] > ELIGIBLE_ABOVE_AGE)
    joined = survey["person"].isin(village.members["person"])
    traits = survey[["hhid", "person", "age", "subcaste"]].assign(
        female=gender - 1,
        education=survey["education"].replace(quilts.NO_EDUCATION, 0),
        microfinance=joined.astype(float).where(eligible & joined.any()),
    )
    return traits.join(household_traits(village), on="hhid")


def household_traits(village: QuiltVillage) -> pd.DataFrame:
    homes = _usable(village.households, quilts.HOUSEHOLD).set_index("hhid")
    sizes = pd.Series(village.people["hhid"]).value_counts().rename("household_size")
    homes = homes.join(sizes, how="outer")
    return homes.assign(rooms_per_person=homes["rooms"] / homes["household_size"])


def has_gps(village: QuiltVillage) -> bool:
    return bool(np.isfinite(village.households["x"] + village.households["y"]).any())


def village_traits(village: QuiltVillage) -> dict[str, float]:
    """Where there is GPS, households without it are left out, as the authors did."""
    homes = household_traits(village)
    homes = homes.dropna(subset=["x", "y"]) if has_gps(village) else homes
    census = _usable(village.people, quilts.CENSUS)
    women = census[(census["gender"] == FEMALE) & (census["age"] > ELIGIBLE_ABOVE_AGE)]
    members = len(village.members["person"])
    return {
        "population": len(census),
        "education": person_traits(village)["education"].mean(),
        "rooms_per_person": homes["rooms_per_person"].mean(),
        "electricity": 3 - homes["electricity"].mean(),
        "latrine": 3 - homes["latrine"].mean(),
        "microfinance": members / women["hhid"].nunique() if members and len(women) else np.nan,
    }


def _usable(table: Columns, codes: Codes) -> pd.DataFrame:
    return pd.DataFrame(table | {column: valid(table, codes, column) for column in codes})
