"""Checks that set the data beside histories simulated from the fit."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtr

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.checks.basic import LEVEL, Check
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.villages.dates import has_dates, periods_as_taker

HISTORIES = 100


def history_checks(
    prepared_villages: Sequence[PreparedVillage], draws: ParameterDraws, outcome: str, seed: int
) -> Iterator[Check]:
    """The checks `take_up` and, where there are leaders to be near to, `near_leaders`."""
    draws = draws.thinned(HISTORIES)
    dated = has_dates([prepared.village for prepared in prepared_villages], outcome)
    # The first entry is of the data, and each other of one history.
    takers, products = np.zeros((2, 1 + HISTORIES))
    households, variation = 0, 0.0
    for prepared in prepared_villages:
        known, extra = prepared.village.known(outcome), _extra_leaders(prepared, outcome)
        periods = _periods_as_taker(prepared, draws, outcome, seed)
        takers += (periods[:, known] > 0).sum(axis=1)
        products += ((periods if dated else periods > 0) * extra).sum(axis=1)
        households += known.sum()
        variation += (extra**2).sum()
    yield _take_up_check(takers / households)
    if variation and prepared_villages[0].model.has_talk:
        yield _near_leaders_check(products / variation, dated)


def _periods_as_taker(
    prepared: PreparedVillage, draws: ParameterDraws, outcome: str, seed: int
) -> Floats:
    """A row for the data and one for each draw's history, with a column for each household."""
    rows = [periods_as_taker(prepared.village, outcome, prepared.periods)]
    for case in draws.applied(prepared, seed, "history checks"):
        history = simulate_histories(*case, 1)
        rows.append(np.where(history.takes[0], prepared.periods + 1 - history.informed_in[0], 0))
    return np.array(rows)


def _extra_leaders(prepared: PreparedVillage, outcome: str) -> Floats:
    """The share of leaders among each non-leader's neighbours, less the mean at its degree.

    In a regression on this, take-up that merely rises with degree counts for nothing. A count in
    place of the share would stress the hubs, who hear in any case. It is 0 for leaders, and where
    the outcome is unknown.
    """
    village, degree = prepared.village, prepared.graph.degree
    compared = ~village.leader & village.known(outcome)
    next_door = prepared.graph.neighbour_sum(village.leader) * compared
    means = np.bincount(degree, next_door) / np.bincount(degree, compared).clip(min=1)
    return np.where(compared, (next_door - means[degree]) / degree.clip(min=1), 0)


def _take_up_check(shares: Floats) -> Check:
    """Its value is the fitted share that takes up, less the observed one."""
    observed, simulated = shares[0], shares[1:]
    low, high = np.quantile(simulated, [LEVEL / 2, 1 - LEVEL / 2])
    passed = bool(low <= observed <= high)
    if passed:
        verdict = "The fit reproduces the share that took up"
    else:
        verdict = f"The fit expects too {'many' if observed < low else 'few'} takers"
    facts = f"{simulated.mean():.1%} ({low:.1%} to {high:.1%}), against {observed:.1%} observed"
    return Check("take_up", simulated.mean() - observed, passed, f"{verdict}: {facts}.")


def _near_leaders_check(slopes: Floats, dated: bool) -> Check:
    """Whether take-up rises with the leaders next door, as it does only if they heard first.

    The value is the slope's one-sided p against 0. Its error is its spread over the histories, in
    which neighbours' outcomes go together. Small studies often cannot reject 0, so a slope also
    passes if it is nearer to the fit's than to 0, and those two lie at least an error apart.
    """
    observed, expected, error = slopes[0], slopes[1:].mean(), slopes[1:].std()
    p = float(ndtr(-observed / max(error, 1e-12)))
    passed = bool(p <= LEVEL or (observed > expected / 2 and expected > error))
    if p <= LEVEL:
        verdict = "Take-up is higher next to the leaders, as it should be if they heard first"
    elif passed:
        verdict = "Take-up next to the leaders is much as the fit expects, but that may be chance"
    elif expected <= error:
        verdict = (
            "The fit expects too small a rise in take-up next to the leaders to be seen, so these "
            "outcomes cannot show whether the news began with them"
        )
    else:
        verdict = (
            "Take-up is not clearly higher next to the leaders, so nothing shows that the news "
            "began with them. Check that they were the first to be told"
        )
    if dated:
        seen, foreseen = f"{observed / 10:+z.2f} periods as a taker", f"{expected / 10:+z.2f}"
    else:
        seen, foreseen = f"{10 * observed:+z.1f} points of take-up", f"{10 * expected:+z.1f}"
    facts = (
        "Among households with as many links, 10 points more in the leaders' share of the "
        f"neighbours goes with {seen}, and the fit expects {foreseen}"
    )
    p_text = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    return Check("near_leaders", p, passed, f"{verdict}. {facts} ({p_text}).")
