"""What is known of each surveyed person, household and village. Tables are joined by id."""

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.studies.social_quilts.raw import quilts
from mfdiffusion.studies.social_quilts.raw.quilt_village import Codes, Columns, QuiltVillage, valid

FEMALE = 2
ELIGIBLE_ABOVE_AGE = 14


def person_traits(village: QuiltVillage) -> pd.DataFrame:
    """A row for each surveyed person, as in the networks. The ineligible have no `microfinance`."""
    survey = _usable(village.survey, quilts.SURVEY)
    census = _usable(village.people, quilts.CENSUS)
    gender = _look_up(census["gender"], census["person"], survey["person"])
    eligible = (gender == FEMALE) & (survey["age"] > ELIGIBLE_ABOVE_AGE)
    joined = np.isin(survey["person"], village.members["person"])
    traits = {name: survey[name] for name in ("hhid", "person", "age", "subcaste")} | {
        "female": gender - 1,
        "education": np.where(survey["education"] == quilts.NO_EDUCATION, 0, survey["education"]),
        "microfinance": np.where(eligible & joined.any(), joined, np.nan),
    }
    return pd.DataFrame(traits | household_traits(village, survey["hhid"]))


def household_traits(village: QuiltVillage, ids: Ints) -> Columns:
    """The amenities, place and size of the households with these ids."""
    homes = _usable(village.households, quilts.HOUSEHOLD)
    traits = {name: _look_up(homes[name], homes["hhid"], ids) for name in quilts.HOUSEHOLD}
    counted, sizes = np.unique(village.people["hhid"], return_counts=True)
    size = _look_up(sizes, counted, ids)
    return traits | {"household_size": size, "rooms_per_person": traits["rooms"] / size}


def has_gps(village: QuiltVillage) -> bool:
    return bool(np.isfinite(village.households["x"] + village.households["y"]).any())


def village_traits(village: QuiltVillage, people: pd.DataFrame) -> dict[str, float]:
    """The regressors of Table 3. Given GPS, it leaves out households without, as the authors do."""
    homes = pd.DataFrame(household_traits(village, village.households["hhid"]))
    homes = homes.dropna(subset=["x", "y"]) if has_gps(village) else homes
    census = _usable(village.people, quilts.CENSUS)
    women = (census["gender"] == FEMALE) & (census["age"] > ELIGIBLE_ABOVE_AGE)
    members, eligible = len(village.members["person"]), len(np.unique(census["hhid"][women]))
    return {
        "population": len(women),
        "education": people["education"].mean(),
        "rooms_per_person": homes["rooms_per_person"].mean(),
        "electricity": 3 - homes["electricity"].mean(),
        "latrine": 3 - homes["latrine"].mean(),
        "microfinance": members / eligible if members and eligible else np.nan,
    }


def _usable(table: Columns, codes: Codes) -> Columns:
    """The table with every invalid code made missing."""
    return table | {column: valid(table, codes, column) for column in codes}


def _look_up(values: Array, ids: Ints, wanted: Ints) -> Floats:
    """The value of each wanted id, which is missing for an id that is not there."""
    return np.append(values, np.nan)[pd.Index(ids).get_indexer(wanted)]
