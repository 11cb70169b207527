"""The designs that a user wants tried, once checked, and the world to try them in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.api.lottery_request import review_blocks
from mfdiffusion.api.new_villages import with_sociability
from mfdiffusion.api.simulation import is_whole
from mfdiffusion.api.simulation_request import Scenario
from mfdiffusion.core.errors import ConfigError, say, warn
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.power import World
from mfdiffusion.model.network import split_layers
from mfdiffusion.villages.completion import review_completion
from mfdiffusion.villages.village import Village

TOLD, DATA_SETS = (5, 10, 25), 500
MAX_CHOICES, MAX_DATA_SETS, MAX_COUNT = 12, 10_000, 50_000
# Over all data sets and numbers told: the villages to simulate, and their households plus links.
MAX_VILLAGES, MAX_SIZE = 10_000_000, 20_000_000_000

Counts = int | Iterable[int] | None


class PowerRequest(NamedTuple):
    """The designs to try, and the scenario to try them in. None asks for the default."""

    scenario: Scenario
    village_counts: Counts
    told: Counts
    data_sets: int | None
    ask_heard: float | None
    sociability: float | None
    allow: str | Sequence[str]


def require_only_a_draw(draw: int | None, settings_of_power: Sequence[Any]) -> None:
    """Without a fit or rates, the one thing that can be asked for is a lottery."""
    if draw is None or any(each is not None for each in settings_of_power):
        raise ConfigError(
            "the power needs a fit, or parameters such as q_n and q_p with the take-up. To draw a "
            "lottery without them, give only draw and the columns of the design."
        )


class Designs(NamedTuple):
    village_counts: list[int]
    told: list[int]
    data_sets: int
    ask_heard: float | None


def check_designs(request: PowerRequest, lotteries: Sequence[Lottery]) -> Designs:
    """The request with its defaults filled in. All that can be refused is refused here."""
    half, given = -(-len(lotteries) // 2), len(lotteries)
    counts = _choices("village_counts", request.village_counts, (half, given, 2 * given))
    told = _choices("told", request.told, TOLD)
    data_sets = DATA_SETS if request.data_sets is None else request.data_sets
    data_sets = _whole("data_sets", data_sets, MAX_DATA_SETS)
    villages = [lottery.village for lottery in lotteries]
    _require_size(villages, max(*counts, given) * len(told) * data_sets)
    for count in told:
        _review(lotteries, count)
    if request.ask_heard is not None:
        _require_share(request.ask_heard)
        if not request.scenario.options.model.has_rates:
            raise ConfigError("ask_heard needs a model in which news spreads at q_n and q_p.")
    return Designs(counts, told, data_sets, request.ask_heard)


def check_draw(told: Any, lotteries: Sequence[Lottery]) -> int:
    count = _whole("draw", told, MAX_COUNT)
    _review(lotteries, count)
    return count


def make_world(lotteries: Sequence[Lottery], request: PowerRequest, seed: int) -> World:
    """As in `simulate`, a fit's term for leaders goes to those who are told."""
    villages = [replace(e.village, leader=np.zeros(e.village.size, bool)) for e in lotteries]
    options = with_sociability(request.scenario.options, request.sociability, villages)
    for line in review_completion(villages, options.sociability, options.completions):
        say(line)
    scenario, terms, persuasion = replace(request.scenario, options=options), options.model.terms, 0
    if scenario.fit and scenario.take_up is None and "leader" in terms:
        persuasion = scenario.fit.coefficients[terms.index("leader") - len(terms)]
    prepared_villages = scenario.prepare(villages, seed, request.allow)
    return World(lotteries, prepared_villages, split_layers(scenario.point)[0], persuasion)


def _review(lotteries: Sequence[Lottery], told: int) -> None:
    if all(told >= each.block_sizes.max() for each in lotteries):
        raise ConfigError(
            f"to tell {told:,} leaves no lottery: no village or block has more eligible households."
        )
    for note in review_blocks(lotteries, [each.at_most(told) for each in lotteries]):
        warn(f"with {told:,} told, {note}")


def _choices(name: str, given: Counts, default: Sequence[int]) -> list[int]:
    if given is None:
        return sorted(set(default))
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not 1 <= len(values) <= MAX_CHOICES:
        raise ConfigError(f"{name} must have from 1 to {MAX_CHOICES} numbers.")
    return sorted({_whole(name, value, MAX_COUNT) for value in values})


def _whole(name: str, value: Any, most: int) -> int:
    if not is_whole(value) or not 1 <= value <= most:
        raise ConfigError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}.")
    return int(value)


def _require_size(villages: Sequence[Village], simulated: int) -> None:
    size = simulated * sum(each.size + len(each.links) for each in villages) // len(villages)
    if simulated > MAX_VILLAGES or size > MAX_SIZE:
        raise ConfigError(
            f"these designs come to {simulated:,} villages, with {size:,} households and links. "
            f"The limits are {MAX_VILLAGES:,} and {MAX_SIZE:,}. Use fewer data sets or designs."
        )


def _require_share(share: Any) -> None:
    if isinstance(share, bool) or not isinstance(share, Real) or not 0 < float(share) <= 1:
        raise ConfigError(f"ask_heard must be a share above 0 and at most 1, not {share!r}.")
