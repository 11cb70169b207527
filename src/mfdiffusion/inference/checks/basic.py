"""The checks that come with a fit, from its data and estimates. Each ends in a note for the user.

docs/fitting.md lists them, with those of
`implications`, `placebo`, `prediction` and `similarity`.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfdiffusion.inference.checks.pattern import SHUFFLES, network_pattern
from mfdiffusion.inference.likelihood.chains import SIMILARITY, UNHEARD
from mfdiffusion.inference.likelihood.convergence import chains_disagree, worst_r_hat
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.inference.likelihood.hearing import hides_rates
from mfdiffusion.inference.likelihood.posterior import CLUSTERS
from mfdiffusion.model.network import LAYER, Network, edge_strengths
from mfdiffusion.model.prepared import count_periods
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import WIDEST
from mfdiffusion.villages.answers import count_asked
from mfdiffusion.villages.dates import has_dates, recorded_dates
from mfdiffusion.villages.graph import UNREACHED, connected_part, distance_from, village_graph
from mfdiffusion.villages.village import Village

LEVEL = 0.05
# The largest share of a village that may lie outside its giant component.
MOST_DROPPED = 0.2
# Errors that are clustered over fewer villages are rough.
MANY_VILLAGES = 20


class Check(NamedTuple):
    """A row of `tables/checks.csv`."""

    check: str
    value: float
    passed: bool
    note: str


def moments_checks(
    villages: Sequence[Village], options: SimulationOptions, estimates: pd.DataFrame, seed: int
) -> Iterator[Check]:
    """The checks of a fit by the moments that need no further fit or simulation."""
    giants = [connected_part(village) for village in villages]
    yield pattern_check(giants, options, seed)
    yield identification_check(estimates)
    # An unseen link may bring the news to anyone.
    if options.model.has_rates and not any(village.has_unseen_links for village in villages):
        yield _unreachable_takers(giants, options)
    if not all(village.has_unseen_links for village in villages):
        yield _dropped_households(villages, giants)
    if dated := _count_dated(giants, options):
        yield _late_leaders(giants, options, "The moments do not look at dates.")
    if has_dates(giants, options.outcome):
        note = (
            f"The moments ignore the dates of adoption of {dated:,} takers. The method likelihood "
            "uses them."
        )
        yield Check("dates_ignored", dated, False, note)
    if asked := count_asked(giants, options.outcome):
        note = (
            f"The moments ignore {asked:,} answers to who heard. The method likelihood uses them."
        )
        yield Check("answers_ignored", asked, False, note)


def likelihood_checks(
    villages: Sequence[Village],
    options: SimulationOptions,
    estimates: pd.DataFrame,
    effective_size: int,
    seed: int,
    modes: str = "",
) -> Iterator[Check]:
    """The checks of a fit by the likelihood that need no further fit or simulation.

    `modes` says where the chains stay, if they never meet.
    """
    yield pattern_check(villages, options, seed)
    identification = identification_check(estimates)
    if not estimates["awaited"].any():  # Without tastes, none is if the data cannot show the rates.
        yield identification
    else:
        convergence = _convergence(estimates, effective_size, modes)
        if not convergence.passed and (identification.passed or chains_disagree(estimates)):
            note = "Chains that have not converged identify nothing: see the check convergence."
            identification = identification._replace(passed=False, note=note)
        yield from (identification, convergence)
    yield _clustered_errors(len(villages), estimates)
    if _count_dated(villages, options) and any(village.leader.any() for village in villages):
        yield _late_leaders(villages, options, "Their dates are treated as unknown.")


def pattern_check(villages: Sequence[Village], options: SimulationOptions, seed: int) -> Check:
    """Whether outcomes follow the network. Its value is the permutation test's p."""
    links, gaps, p = network_pattern(villages, options, seed)
    if p <= LEVEL:
        verdict = "Outcomes follow the network"
    else:
        verdict = (
            "Outcomes follow the network no more than by chance, so the rates are no evidence of "
            "talk"
        )
    facts = (
        f"{links.observed:,.0f} links join two takers, against {links.shuffled:,.0f} in {SHUFFLES} "
        "shuffles among households with as many links"
    )
    if gaps:
        facts += (
            f", and the gaps between linked households' dates sum to {gaps.observed:,.0f}, against "
            f"{gaps.shuffled:,.0f}"
        )
    return Check("network_pattern", p, p <= LEVEL, f"{verdict}. {facts} (p = {p:.3f}).")


def with_widest_intervals(estimates: pd.DataFrame) -> pd.DataFrame:
    """Add `low` and `high`, which span a parameter's intervals. The moments give it two."""
    lows, highs = estimates.filter(regex="^ci_low"), estimates.filter(regex="^ci_high")
    return estimates.assign(low=lows.min(axis=1), high=highs.max(axis=1))


def identification_check(estimates: pd.DataFrame) -> Check:
    """Whether every parameter is identified. Its value is the width of the widest interval.

    `unheard` is no parameter, and the widths of `similarity` and of the layers' ratios are on other
    scales than a rate's.
    """
    rows = with_widest_intervals(estimates[estimates["parameter"] != UNHEARD])
    other_scale = (rows["parameter"] == SIMILARITY) | rows["parameter"].str.startswith(LAYER)
    widest = float((rows["high"] - rows["low"])[~other_scale].max())
    if hides_rates(estimates):
        note = "The rates are not identified: outcomes cannot show them if nearly everyone heard."
        return Check("identification", widest, False, note)
    passed = bool(rows["identified"].all())
    notes = ["Every parameter is identified."] if passed else []
    for row in rows.itertuples():
        if np.isnan(row.low):
            cause = "one village gives it no interval"
        elif row.identified:
            if row.on_edge:
                notes.append(
                    f"{row.parameter} is at most {row.high:.3f}, and cannot be told from 0."
                )
            continue
        elif row.on_edge and row.high - row.low <= WIDEST:
            cause = f"its estimate, {row.estimate:.3g}, is at the edge of its range"
            if row.low < row.estimate < row.high:
                cause = (
                    f"its interval, {row.low:.3g} to {row.high:.3g}, reaches an end of its range"
                )
        else:
            cause = f"its interval runs from {row.low:.2f} to {row.high:.2f}"
        notes.append(f"{row.parameter} is not identified: {cause}.")
    return Check("identification", widest, passed, " ".join(notes))


def can_show_trend(villages: Sequence[Village], options: SimulationOptions) -> bool:
    """A trend needs dates, and two rounds of hearing, so three periods."""
    lasting = [village for village in villages if count_periods(village, options) >= 3]
    return has_dates(lasting, options.outcome)


def trend_check(estimates: pd.DataFrame, with_trend: pd.DataFrame) -> Check:
    """Whether talk survives an `outside` rate for each period. Its value is that fit's q_p."""
    common = estimates.set_index("parameter").loc["q_p"]
    free = with_trend.set_index("parameter").loc["q_p"]
    falls, is_lost = free["estimate"] < common["ci_low"], free["ci_low"] <= 0 < common["ci_low"]
    unsettled = chains_disagree(estimates) or chains_disagree(with_trend)
    if unsettled:
        verdict = "But the chains have not converged, so the two cannot be compared"
    elif common["ci_low"] <= 0:
        verdict = (
            "The fit's own q_p cannot be told from 0, so it shows no talk by takers to explain"
        )
    elif falls:
        verdict = "So a change over time, common to everyone, passes for some of the talk"
    elif is_lost:
        verdict = "So talk cannot be told from a change over time that is common to everyone"
    elif free["estimate"] > common["ci_high"]:
        verdict = "A change common to everyone does not explain the talk, and may hide some of it"
    else:
        verdict = "A change common to everyone does not explain the talk"
    note = (
        f"With an outside rate for each period, q_p is {free['estimate']:.3f} "
        f"({free['ci_low']:.3f} to {free['ci_high']:.3f}), against {common['estimate']:.3f}. "
        f"{verdict}."
    )
    return Check("trend", free["estimate"], not (unsettled or falls or is_lost), note)


def _convergence(estimates: pd.DataFrame, wanted: int, modes: str) -> Check:
    """Its value is the largest R-hat of what the chains waited for."""
    worst, least = worst_r_hat(estimates), estimates["ess"][estimates["awaited"]].min()
    passed = bool(worst < R_HAT_LIMIT and least >= wanted)
    verdict = "The chains agree" if passed else "The chains stopped short, so allow more sweeps"
    if modes and not passed:
        verdict = f"The chains stay in different modes ({modes}), which more sweeps may not mend"
    facts = (
        f"R-hat is at most {worst:.3f} (limit {R_HAT_LIMIT}), and the least effective size is "
        f"{least:,.0f} (wanted {wanted:,})"
    )
    return Check("convergence", worst, passed, f"{verdict}: {facts}.")


def _clustered_errors(villages: int, estimates: pd.DataFrame) -> Check:
    """Its value is the number of villages."""
    if villages < CLUSTERS:
        note = (
            f"Clustering needs {CLUSTERS} villages, and the fit has {villages}. The errors are the "
            "posterior's own, and too small if villages differ."
        )
        return Check("clustered_errors", villages, False, note)
    if villages < MANY_VILLAGES:
        note = f"Errors are clustered over {villages} villages, so few that they are rough."
    else:
        note = f"Errors are clustered over {villages:,} villages."
    if at_edge := ", ".join(estimates["parameter"][estimates["on_edge"]]):
        note += f" Those of {at_edge} are not: clustering fails near 0 or 1."
    return Check("clustered_errors", villages, True, note)


def _unreachable_takers(giants: Sequence[Village], options: SimulationOptions) -> Check:
    """Its value counts the takers whom no chain of talk can have reached in time."""
    count = 0
    for giant in giants:
        distance = distance_from(
            Network(village_graph(giant), edge_strengths(giant.links)).carrying, giant.leader
        )
        far = (distance == UNREACHED) | (distance >= count_periods(giant, options))
        count += int((far & giant.outcome(options.outcome)).sum())
    if count:
        note = (
            f"Takers too far from any leader to have heard in time: {count:,}. The model rules "
            "them out. The method likelihood lets them hear from outside."
        )
    else:
        note = "Every taker is near enough to a leader to have heard in time."
    return Check("unreachable_takers", count, count == 0, note)


def _dropped_households(villages: Sequence[Village], giants: Sequence[Village]) -> Check:
    """Its value counts the households outside their village's giant component."""
    dropped = [village.size - giant.size for village, giant in zip(villages, giants, strict=True)]
    share, name = max((count / v.size, v.name) for count, v in zip(dropped, villages, strict=True))
    passed = share <= MOST_DROPPED
    if share:
        note = (
            f"Households left out, as outside the giant component: {sum(dropped):,}. Village "
            f"{name} loses the largest share, {share:.0%}."
        )
    else:
        note = "Every household is in its village's giant component."
    if not passed:
        note += " The method likelihood keeps them."
    return Check("dropped_households", sum(dropped), passed, note)


def _late_leaders(villages: Sequence[Village], options: SimulationOptions, treatment: str) -> Check:
    """Its value counts the leaders dated after period 1. `treatment` says what the method does."""
    count = sum(int((recorded_dates(v, options.outcome)[v.leader] > 1).sum()) for v in villages)
    if count:
        note = (
            f"Leaders dated after period 1, in which the model has them decide: {count:,}. "
            f"{treatment}"
        )
    else:
        note = "No leader is dated after period 1."
    return Check("late_leaders", count, count == 0, note)


def _count_dated(villages: Sequence[Village], options: SimulationOptions) -> int:
    return sum(int((recorded_dates(village, options.outcome) > 0).sum()) for village in villages)
