"""The Monte Carlo study: real networks, half of the leaders, known p and q."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import logit

from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.exact.estimators import (
    ALL_ESTIMATORS,
    ExactEstimate,
    Sample,
    estimate_exact,
    make_sample,
)
from mfdiffusion.inference.exact.reception import MAX_DISTANCE
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import (
    PreparedVillage,
    on_other_draws,
    prepare_giant,
    with_coefficients,
)
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.exact_moments.convexity import Convexity, check_convexity
from mfdiffusion.villages.village import Village

PERIODS = MAX_DISTANCE + 1
Truth = tuple[float, float]


@dataclass(frozen=True)
class Case:
    """What the samples at one (p, q) gave."""

    estimates: dict[str, list[ExactEstimate]] = field(default_factory=dict)
    convexity: list[Convexity] = field(default_factory=list)


Study = dict[Truth, Case]


def run_study(
    villages: Sequence[Village], truths: Sequence[Truth], samples: int, max_distance: int, seed: int
) -> Study:
    """Simulate so many samples at each true (p, q), and apply every estimator to each."""
    study = {truth: Case() for truth in truths}
    for truth, sample in simulate_samples(villages, truths, samples, max_distance, seed):
        case = study[truth]
        for estimator in ALL_ESTIMATORS:
            case.estimates.setdefault(estimator, []).append(estimate_exact(sample, estimator))
        case.convexity.append(check_convexity(sample, *truth))
    return study


def simulate_samples(
    villages: Sequence[Village],
    truths: Sequence[Truth],
    samples: int,
    max_distance: int,
    seed: int,
) -> Iterator[tuple[Truth, Sample]]:
    """Each simulated sample, with its true (p, q). A draw of the leaders serves every (p, q)."""
    bare = (
        replace(village.with_links_alike(), covariates={}, periods=PERIODS) for village in villages
    )
    prepared_villages = [
        prepare_giant(village, np.zeros(1), SimulationOptions(draws=1), seed) for village in bare
    ]
    for number in range(samples):
        drawn = [_with_half_the_leaders(prepared, seed, number) for prepared in prepared_villages]
        sample = make_sample([prepared.village for prepared in drawn], max_distance)
        for p, q in truths:
            periods = []
            for prepared in drawn:
                chosen = with_coefficients(prepared, logit(np.array([p])))
                chosen = on_other_draws(chosen, seed, "exact", number, f"{p} {q}")
                history = simulate_histories(chosen, {"q_n": q, "q_p": q}, 1)
                periods.append(history.informed_in[0] * history.takes[0])
            yield (p, q), sample.with_periods(np.concatenate(periods))


def _with_half_the_leaders(prepared: PreparedVillage, seed: int, number: int) -> PreparedVillage:
    leaders = np.flatnonzero(prepared.village.leader)
    rng = generator(seed, "exact leaders", prepared.village.name, number)
    half = np.zeros_like(prepared.first_told)
    half[rng.choice(leaders, (len(leaders) + 1) // 2, replace=False)] = True
    return replace(prepared, village=replace(prepared.village, leader=half), first_told=half)
