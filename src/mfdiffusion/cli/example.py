"""A made-up survey as surveys come: one row a household, with years, codes and gaps."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from mfdiffusion.core.seeds import generator
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import WITH_OUTSIDE
from mfdiffusion.model.prepared import logistic, prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village

SEED = 0
TRUTH = {"q_n": 0.05, "q_p": 0.3, "outside": 0.02}
# In the survey without talk: the s.d. in log odds of the taste that near homes share.
TASTE = 1.5
ENTERED = (
    "Alder", "Birch", "Cedar", "Elm", "Fig", "Hazel", "Larch", "Maple", "Neem", "Oak", "Palm", "Sal"
)  # fmt: skip
NOT_ENTERED = ("Teak", "Willow", "Yew")
FIRST_YEAR, YEARS, FRIENDS = 2018, 6, 4
WORK = {"farming": 0.0, "trade": 0.8, "labour": -0.5}


def example_survey(
    villages: Sequence[str], size: int, entered: bool, talk: bool = True
) -> list[dict[str, Any]]:
    """The rows of a survey. Villages not yet `entered` have no leaders and no outcomes.

    Without `talk`, everyone has heard, those who live close share a taste, and there are no years.
    """
    return [row for name in villages for row in _one_village(name, size, entered, talk)]


def _one_village(name: str, size: int, entered: bool, talk: bool) -> list[dict[str, Any]]:
    rng = generator(SEED, "example survey", name)
    # A tenth of the village was not interviewed, but can be named.
    homes = rng.random((size + size // 10, 2))
    near = KDTree(homes).query(homes[:size], 13)[1][:, 1:]
    named = rng.permuted(near, axis=1)[:, :FRIENDS] + 1
    named[np.arange(FRIENDS) >= rng.integers(1, FRIENDS + 1, size)[:, None]] = 0
    age, work = rng.integers(20, 70, size), rng.choice(list(WORK), size, p=[0.5, 0.2, 0.3])
    columns: dict[str, Any] = {
        "age": np.where(rng.random(size) < 0.02, None, age),  # type: ignore[call-overload]
        "work": work.tolist(),
        "tiled_roof": np.where(rng.random(size) < 0.3, "yes", "no").tolist(),
        **{f"friend{number + 1}": named[:, number] for number in range(FRIENDS)},
    }
    if entered:
        pairs = np.column_stack([np.arange(size).repeat(FRIENDS), named.ravel() - 1])
        links = Links.among(pairs[(pairs[:, 1] >= 0) & (pairs[:, 1] < size)])
        leader = rng.permutation(size) < size // 12
        index = 0.6 - 0.02 * age + np.array([WORK[each] for each in work])
        columns["told_first"] = leader.astype(int)
        if talk:
            village = build_village(
                name, np.arange(size), links, leader, {}, covariates={"index": index}, periods=YEARS
            )
            columns["year_joined"] = _years_of_joining(village)
        else:
            taste = TASTE * rng.normal(size=len(homes))[near].sum(axis=1) / np.sqrt(near.shape[1])
            columns["joined"] = (rng.random(size) < logistic(index - 1 + taste)).astype(int)
    return [
        {"village": name, "id": row + 1, **{key: values[row] for key, values in columns.items()}}
        for row in range(size)
    ]


def _years_of_joining(village: Village) -> list[int | None]:
    """Simulate talk at TRUTH. The village's one covariate is its log odds of take-up."""
    options = SimulationOptions(draws=1, model=WITH_OUTSIDE)
    prepared = prepare_whole(village, np.array([0, 1.0]), options, SEED)
    history = simulate_histories(prepared, TRUTH, 1)
    years = np.where(history.takes[0], FIRST_YEAR - 1 + history.informed_in[0], 0)
    return [year or None for year in years]
