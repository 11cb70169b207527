"""The checks that come with a fit. Each ends in one plain sentence or two."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import count_periods
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.estimation.uncertainty import WIDEST
from mfdiffusion.fitting.pattern import SHUFFLES, network_pattern
from mfdiffusion.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.likelihood.posterior import CLUSTERS
from mfdiffusion.networks.graph import UNREACHED, distance_from, giant_component, village_graph

LEVEL = 0.05
# Of a village's households, more than this outside its giant component is much.
MUCH = 0.2
OTHER_METHOD = "The method likelihood"


class Check(NamedTuple):
    check: str
    value: float
    passed: bool
    note: str


def moments_checks(
    villages: Sequence[Village], process: Process, estimates: pd.DataFrame, seed: int
) -> Iterator[Check]:
    giants = list(map(giant_component, villages))
    yield pattern_check(giants, process, seed)
    yield identification_check(estimates)
    if process.model.has_talk:
        yield _unreachable_takers(giants, process)
    yield _dropped_households(villages, giants)
    if dated := _dates(giants, process):
        yield _late_leaders(giants, "The moments do not look at dates.")
        note = (
            f"The moments ignore the dates of adoption of {dated:,} takers. {OTHER_METHOD} uses "
            "them."
        )
        yield Check("dates_ignored", dated, False, note)


def likelihood_checks(
    villages: Sequence[Village],
    process: Process,
    estimates: pd.DataFrame,
    effective_size: int,
    seed: int,
) -> Iterator[Check]:
    yield pattern_check(villages, process, seed)
    yield identification_check(estimates)
    yield _convergence(estimates, effective_size)
    yield _clusters(len(villages), estimates)
    if _dates(villages, process) and any(village.leader.any() for village in villages):
        yield _late_leaders(villages, "Their dates are treated as unknown.")


def pattern_check(villages: Sequence[Village], process: Process, seed: int) -> Check:
    found = network_pattern(villages, process, seed)
    what = (
        "The gaps between linked households' dates sum to {:,.0f}"
        if found.dated
        else "{:,.0f} links join two takers"
    )
    verdict = (
        "Outcomes follow the network"
        if found.p <= LEVEL
        else (
            "Outcomes follow the network no more than by chance, so the rates are no evidence of "
            "talk"
        )
    )
    facts = f"{what.format(found.observed)}, against {found.shuffled:,.0f} in {SHUFFLES} shuffles"
    return Check(
        "network_pattern", found.p, found.p <= LEVEL, f"{verdict}. {facts} (p = {found.p:.3f})."
    )


def identification_check(estimates: pd.DataFrame) -> Check:
    """Its value is the widest interval."""
    lows, highs = (estimates.filter(regex=f"^ci_{end}") for end in ("low", "high"))
    rows = estimates.assign(low=lows.min(axis=1), high=highs.max(axis=1))
    notes = []
    for row in rows.itertuples():
        edge = (
            f"{row.parameter} is not identified: its estimate, {row.estimate:.3g}, is at the edge "
            "of its range."
        )
        wide = (
            f"{row.parameter} is not identified: its interval runs from {row.low:.2f} to "
            f"{row.high:.2f}."
        )
        if np.isnan(row.low):
            notes.append(f"{row.parameter} is not identified: one village gives it no interval.")
        elif not row.identified:
            notes.append(edge if row.on_edge and row.high - row.low <= WIDEST else wide)
        elif row.on_edge:
            notes.append(f"{row.parameter} is at most {row.high:.3f}, and cannot be told from 0.")
    passed = bool(rows["identified"].all())
    opening = ["Every parameter is identified."] * passed
    return Check(
        "identification",
        float((rows["high"] - rows["low"]).max()),
        passed,
        " ".join(opening + notes),
    )


def trend_check(estimates: pd.DataFrame, with_trend: pd.DataFrame) -> Check:
    """Its value is q_p when `outside` is free in each period."""
    plain, free = (frame.set_index("parameter").loc["q_p"] for frame in (estimates, with_trend))
    lost = free["ci_low"] <= 0 < plain["ci_low"]
    passed = bool(plain["ci_low"] <= free["estimate"] <= plain["ci_high"] and not lost)
    verdict = (
        "A rise common to everyone does not explain it"
        if passed
        else "So a change over time, common to everyone, passes for some of the talk"
    )
    interval = f"{free['ci_low']:.3f} to {free['ci_high']:.3f}"
    facts = f"q_p is {free['estimate']:.3f} ({interval}), against {plain['estimate']:.3f}"
    return Check(
        "trend",
        free["estimate"],
        passed,
        f"With an outside rate for each period, {facts}. {verdict}.",
    )


def placebo_check(name: str, estimates: pd.DataFrame, pattern: Check) -> Check:
    """Its value is the placebo's q_p, or else its first parameter."""
    rows = estimates.set_index("parameter")
    row = rows.loc["q_p"] if "q_p" in rows.index else rows.iloc[0]
    spreads = bool(pattern.passed and not row["ci_low"] <= 0 <= row["ci_high"])
    if spreads:
        verdict = "It seems to spread too, so this fit cannot tell talk from neighbours being alike"
    else:
        cause = (
            "its outcomes do not follow the network" if not pattern.passed else "that rate may be 0"
        )
        verdict = f"That is no sign of spreading: {cause}"
    note = f"The placebo {name} gets {row.name} = {row['estimate']:.3f}. {verdict}."
    return Check("placebo", row["estimate"], not spreads, note)


def _convergence(estimates: pd.DataFrame, wanted: int) -> Check:
    worst, least = estimates["r_hat"].max(), estimates["ess"].min()
    passed = bool(worst < R_HAT_LIMIT and least >= wanted)
    verdict = "The chains agree" if passed else "The chains stopped short, so allow more sweeps"
    facts = (
        f"R-hat is at most {worst:.3f} (limit {R_HAT_LIMIT}), and the least effective size is "
        f"{least:,.0f} (wanted {wanted:,})"
    )
    return Check("convergence", worst, passed, f"{verdict}: {facts}.")


def _clusters(villages: int, estimates: pd.DataFrame) -> Check:
    if villages < CLUSTERS:
        note = (
            f"Clustering needs {CLUSTERS} villages, and there are {villages}. The errors are the "
            "posterior's own, and too small if villages differ."
        )
        return Check("clustered_errors", villages, False, note)
    at_edge = ", ".join(estimates["parameter"][estimates["on_edge"]])
    note = f"Errors are clustered over {villages:,} villages" + (
        ", so few that they are rough" if villages < 20 else ""
    )
    return Check(
        "clustered_errors",
        villages,
        True,
        note + (f". Those of {at_edge} are not: clustering fails near 0 or 1." if at_edge else "."),
    )


def _unreachable_takers(giants: Sequence[Village], process: Process) -> Check:
    count = 0
    for giant in giants:
        distance = distance_from(village_graph(giant), giant.leader)
        far = (distance == UNREACHED) | (distance >= count_periods(giant, process))
        count += int((far & giant.outcome(process.outcome)).sum())
    if not count:
        return Check(
            "unreachable_takers",
            0,
            True,
            "Every taker is near enough to a leader to have heard in time.",
        )
    note = (
        f"Takers too far from any leader to have heard in time: {count:,}. The model rules them "
        f"out. {OTHER_METHOD} lets them hear from outside."
    )
    return Check("unreachable_takers", count, False, note)


def _dropped_households(villages: Sequence[Village], giants: Sequence[Village]) -> Check:
    dropped = [village.size - giant.size for village, giant in zip(villages, giants, strict=True)]
    share, name = max((count / v.size, v.name) for count, v in zip(dropped, villages, strict=True))
    if not share:
        return Check(
            "dropped_households", 0, True, "Every household is in its village's giant component."
        )
    note = (
        f"Households left out, as outside the giant component: {sum(dropped):,}. Village {name} "
        f"loses the largest share, {share:.0%}."
    )
    return Check(
        "dropped_households",
        sum(dropped),
        share <= MUCH,
        note + f" {OTHER_METHOD} keeps them." * (share > MUCH),
    )


def _dates(villages: Sequence[Village], process: Process) -> int:
    dates = [village.adoption_period for village in villages if process.outcome == "adopted"]
    return sum(int((each > 0).sum()) for each in dates if each is not None)


def _late_leaders(villages: Sequence[Village], remedy: str) -> Check:
    count = sum(
        int((v.adoption_period[v.leader] > 1).sum())
        for v in villages
        if v.adoption_period is not None
    )
    note = f"Leaders dated after period 1, in which the model has them decide: {count:,}. {remedy}"
    return Check(
        "late_leaders", count, not count, note if count else "No leader is dated after period 1."
    )
