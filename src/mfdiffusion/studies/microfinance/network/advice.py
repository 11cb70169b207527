"""How much advice made on the surveyed network loses, if the completed one is true."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import (
    PreparedVillage,
    on_other_draws,
    on_other_guesses,
    prepare_giants,
)
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.seeding.greedy import choose_at_point
from mfdiffusion.seeding.tracing import take_up_of
from mfdiffusion.villages.village import Village

RANDOM_CHOICES = 50


def advice_rows(
    villages: Sequence[Village],
    coefficients: Floats,
    options: SimulationOptions,
    estimates: Mapping[float, Point],
    k: int,
    seed: int,
) -> Iterator[dict[str, Any]]:
    """A row for each share added, whose network and `estimates` are taken as true.

    The share 0 gives the advice made on the surveyed network. All advice is scored on other
    completions and other histories than those on which it was chosen.
    """
    as_surveyed: list[Ints] = []
    for share, point in sorted(estimates.items()):
        prepared_villages = prepare_giants(
            villages, coefficients, replace(options, sociability=share), seed
        )
        chosen = [
            choose_at_point(
                on_other_draws(each, seed, "choice"), point, k, options.draws
            ).households
            for each in prepared_villages
        ]
        as_surveyed = as_surveyed or chosen
        choices = list(zip(prepared_villages, as_surveyed, chosen, strict=True))
        scores = [
            _score(each, [old, new], point, options.draws, seed) for each, old, new in choices
        ]
        surveyed, completed, at_random = np.transpose(scores)
        loss = completed - surveyed
        yield {
            "share_added": share,
            "random_seeds": at_random.mean(),
            "advice_as_surveyed": surveyed.mean(),
            "advice_if_completed": completed.mean(),
            "loss": loss.mean(),
            "loss_se": loss.std(ddof=1) / np.sqrt(len(loss)),
            "gain_kept": (surveyed - at_random).mean() / (completed - at_random).mean(),
            "same_households": np.mean([np.isin(old, new).mean() for _, old, new in choices]),
            "not_asked": np.mean([1 - each.village.asked[new].mean() for each, _, new in choices]),
        }


def _score(
    prepared: PreparedVillage, advice: Sequence[Ints], point: Point, draws: int, seed: int
) -> list[float]:
    """The share that takes up under each advice, and then under as many seeds at random."""
    rng, size = generator(seed, "network advice", prepared.village.name), prepared.graph.size
    at_random = [rng.permutation(size)[: len(advice[0])] for _ in range(RANDOM_CHOICES)]
    fresh = on_other_draws(on_other_guesses(prepared, "scoring"), seed, "scoring")
    shares = take_up_of(fresh, [*advice, *at_random], point, draws)
    return [*shares[: len(advice)], shares[len(advice) :].mean()]
