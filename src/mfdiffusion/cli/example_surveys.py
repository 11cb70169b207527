"""A made-up survey as surveys come: one row a household, with years, codes and gaps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.model.history import Histories, simulate_histories
from mfdiffusion.model.models import WITH_OUTSIDE
from mfdiffusion.model.network import LAYER
from mfdiffusion.model.prepared import logistic, prepare_whole, with_layer_strengths
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village, in_common_units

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
# The sampled survey: each kind of tie with its strength, and how many a household names of each.
STRENGTHS, NAMED = {"advice": 1.0, "kin": 0.1}, 3
SAMPLED_TRUTH = TRUTH | {"outside": 0.0}
SAMPLED_VILLAGES, SAMPLED_SIZE = 20, 100
# The experiment and its lottery. There and without talk, a share is asked whether it had heard.
TRIAL_VILLAGES, TRIAL_SIZE = tuple(f"T{number + 1:02}" for number in range(24)), 120
TOLD, LOTTERY_SEED, SHARE_ASKED = 5, 2026, 0.2


def example_survey(
    villages: Sequence[str], size: int, entered: bool, talk: bool = True
) -> list[dict[str, Any]]:
    """The rows of a survey. Villages not yet `entered` have no leaders and no outcomes.

    Without `talk`, everyone has heard, those who live close share a taste, and there are no years.
    """
    return [row for name in villages for row in _one_village(name, size, entered, talk)]


def baseline_survey() -> list[dict[str, Any]]:
    """The villages of an experiment, before anyone is told."""
    return example_survey(TRIAL_VILLAGES, TRIAL_SIZE, entered=False)


def endline_survey() -> list[dict[str, Any]]:
    """The same villages after it. Those told are those whom `plan` draws with LOTTERY_SEED."""
    return [row for name in TRIAL_VILLAGES for row in _endline_village(name)]


def sampled_survey() -> list[dict[str, Any]]:
    """Every household has a row, but only half were asked whom they name, in two kinds of tie.

    The news spreads on the whole network, which the survey does not show.
    """
    made = [_sampled_village(str(number + 1)) for number in range(SAMPLED_VILLAGES)]
    point = SAMPLED_TRUTH | {LAYER + name: value for name, value in STRENGTHS.items()}
    villages, rows = in_common_units([village for village, _ in made]), []
    for village, (_, columns) in zip(villages, made, strict=True):
        years = _years_of_joining(village, point)
        rows += _rows(village.name, village.size, columns | {"year_joined": years})
    return rows


def _sampled_village(name: str) -> tuple[Village, dict[str, Array]]:
    """The village with all its links, and the columns that the survey has of it."""
    rng, size = generator(SEED, "sampled survey", name), SAMPLED_SIZE
    homes = rng.random((size, 2))
    near = KDTree(homes).query(homes, 21)[1][:, 1:]
    named = {layer: rng.permuted(near, axis=1)[:, :NAMED] for layer in STRENGTHS}
    age, asked = rng.integers(20, 70, size), rng.permutation(size) < size // 2
    leader = rng.permutation(size) < size // 12
    columns = {"age": age, "asked": asked.astype(int)}
    for layer, chosen in named.items():
        answers = (chosen + 1).astype(object)
        answers[~asked] = None
        columns |= {f"{layer}{number + 1}": answers[:, number] for number in range(NAMED)}
    village = build_village(
        name,
        np.arange(size),
        _layered_links(named, size),
        leader,
        {},
        covariates={"index": 0.3 - 0.02 * age},
        periods=YEARS,
    )
    return village, columns | {"told_first": leader.astype(int)}


def _layered_links(named: Mapping[str, Ints], size: int) -> Links:
    """`named` has, for each layer, the rows that each household names."""
    ties = np.zeros((size, size, len(named)))
    for layer, chosen in enumerate(named.values()):
        ties[np.arange(size)[:, None], chosen, layer] = 1
    ties = np.maximum(ties, ties.transpose(1, 0, 2))
    one, other = np.nonzero(np.triu(ties.any(axis=2)))
    weights = np.stack([ties[one, other], ties[other, one]], axis=1)
    return Links(np.column_stack([one, other]), weights, layers=tuple(named))


class _Households(NamedTuple):
    """The survey's `columns`, and what lies behind them. `near` has each one's nearest homes."""

    columns: dict[str, Any]
    links: Links
    log_odds: Floats
    near: Ints


def _households(rng: np.random.Generator, size: int) -> _Households:
    homes = rng.random((_with_absent(size), 2))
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
    pairs = np.column_stack([np.arange(size).repeat(FRIENDS), named.ravel() - 1])
    links = Links.among(pairs[(pairs[:, 1] >= 0) & (pairs[:, 1] < size)])
    return _Households(columns, links, 0.6 - 0.02 * age + [WORK[each] for each in work], near)


def _with_absent(size: int) -> int:
    """A tenth of the village was not interviewed, but can be named."""
    return size + size // 10


def _village(name: str, made: _Households, leader: Bools) -> Village:
    rows, covariates = np.arange(len(leader)), {"index": made.log_odds}
    return build_village(name, rows, made.links, leader, {}, covariates=covariates, periods=YEARS)


def _one_village(name: str, size: int, entered: bool, talk: bool) -> list[dict[str, Any]]:
    rng = generator(SEED, "example survey", name)
    made = _households(rng, size)
    if not entered:
        return _rows(name, size, made.columns)
    leader = rng.permutation(size) < size // 12
    columns = made.columns | {"told_first": leader.astype(int)}
    if talk:
        columns["year_joined"] = _years_of_joining(_village(name, made, leader), TRUTH)
    else:
        noise = rng.normal(size=_with_absent(size))[made.near]
        taste = TASTE * noise.sum(axis=1) / np.sqrt(noise.shape[1])
        columns["joined"] = (rng.random(size) < logistic(made.log_odds - 1 + taste)).astype(int)
        columns["had_heard"] = _answers(np.ones(size, bool), rng)
    return _rows(name, size, columns)


def _endline_village(name: str) -> list[dict[str, Any]]:
    rng, size = generator(SEED, "example survey", name), TRIAL_SIZE
    made = _households(rng, size)
    untold = _village(name, made, np.zeros(size, bool))
    village = replace(untold, leader=Lottery.of_whole(untold).draw_for_real(TOLD, LOTTERY_SEED))
    history = _history(village, TRUTH)
    heard = _answers(history.informed_by(YEARS)[0], rng)
    outcomes = {"told_first": village.leader, "joined": history.takes[0]}
    columns = {key: values.astype(int) for key, values in outcomes.items()}
    return _rows(name, size, made.columns | columns | {"had_heard": heard})


def _answers(heard: Bools, rng: np.random.Generator) -> Array:
    """1 or 0 for a random share of the households, and a blank for the rest."""
    answers = heard.astype(int).astype(object)
    answers[rng.permutation(len(heard)) >= SHARE_ASKED * len(heard)] = None
    return answers


def _rows(name: str, size: int, columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {"village": name, "id": row + 1, **{key: values[row] for key, values in columns.items()}}
        for row in range(size)
    ]


def _history(village: Village, point: Mapping[str, float]) -> Histories:
    """Simulate talk at the point. The village's one covariate is its log odds of take-up."""
    options = SimulationOptions(draws=1, model=WITH_OUTSIDE)
    prepared = prepare_whole(village, np.array([0, 1.0]), options, SEED)
    return simulate_histories(*with_layer_strengths(prepared, point), 1)


def _years_of_joining(village: Village, point: Mapping[str, float]) -> list[int | None]:
    history = _history(village, point)
    years = np.where(history.takes[0], FIRST_YEAR - 1 + history.informed_in[0], 0)
    return [year or None for year in years]
