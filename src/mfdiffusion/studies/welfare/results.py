"""The welfare analysis as data frames."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.frames import stack
from mfdiffusion.core.seeds import generator
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.finite_player import village_rows
from mfdiffusion.studies.welfare.fragility import extrapolation_cautions, shock_caution
from mfdiffusion.studies.welfare.policy import (
    SPLITS,
    Outcome,
    Policy,
    apply_policy,
    limit_for_share,
)
from mfdiffusion.studies.welfare.specifications import SPECIFICATIONS, Assumptions, redrawn_logit

DISTRIBUTION_POINTS = 201


def fit_all(
    data: Experiment, assumed: Assumptions, policy: Policy
) -> tuple[dict[str, Outcome], dict[str, str]]:
    """The outcomes, and why the other specifications have none. The two logits must fit."""
    outcomes, failures = {}, {}
    for name, fit in SPECIFICATIONS.items():
        try:
            outcomes[name] = apply_policy(data, fit(data, assumed), policy)
        except EstimationError as error:
            if name in ("logit", "logit_no_spillover"):
                raise
            failures[name] = str(error)
    return outcomes, failures


def cautions(outcome: Outcome) -> list[str]:
    """Notes on the specification, its equilibria, the policy's terms and what is fragile."""
    notes = [outcome.demand.remark]
    markets = zip(outcome.data.villages, outcome.markets, strict=True)
    if several := [name for name, market in markets if len(market.paths) > 1]:
        notes.append(
            f"Several equilibria in villages {', '.join(several)}: results start from the lowest, "
            "and any_lower and any_upper bound the gain over all."
        )
    notes += [*policy_faults(outcome), *extrapolation_cautions(outcome), shock_caution(outcome)]
    return [note for note in notes if note]


def policy_faults(outcome: Outcome) -> list[str]:
    """The cautions that the user can mend, by choosing another policy."""
    notes = []
    low, high = outcome.data.price.min(), outcome.data.price.max()
    prices = (outcome.policy.price_before, outcome.policy.price_after)
    if min(prices) < low or max(prices) > high:
        notes.append(f"The policy's prices lie outside the observed ones, {low:g} to {high:g}.")
    if not outcome.eligible.any():
        notes.append("No household's wealth is within the policy's limit, so nothing changes.")
    return notes


def coefficients(outcome: Outcome) -> pd.DataFrame:
    """Each term's estimate and error, and its marginal effect at the means of the regressors."""
    demand, index = outcome.demand, outcome.observed_index
    step = 0.01 * index.std()
    density = np.diff(demand.link.cdf(index.mean() + np.array([-step, step])))[0] / (2 * step)
    frame = pd.DataFrame({"estimate": demand.coefficients, "se": demand.errors})
    effects = (density * frame["estimate"]).drop("constant", errors="ignore")
    return frame.assign(marginal_effect=effects).rename_axis("term").reset_index()


def equilibria(outcome: Outcome) -> pd.DataFrame:
    """For each village, its take-up before and after, and how many equilibria it has."""
    return pd.DataFrame(
        {
            "village": name,
            "before": market.path[0],
            "after": market.path[1],
            "equilibria_before": len(market.equilibria_before),
            "equilibria_after": len(market.equilibria_after),
            "contraction": outcome.demand.is_contraction,
        }
        for name, market in zip(outcome.data.villages, outcome.markets, strict=True)
    )


def demand_by_group(outcome: Outcome) -> pd.DataFrame:
    """Each group's demand before and after, with the change split into price and spillover."""
    chances = pd.DataFrame(outcome.purchases())
    means = pd.DataFrame({group: chances[rows].mean() for group, rows in outcome.groups.items()}).T
    spillover = means["after"] - means["price_only"]
    where_any_buy = means["before"].where(means["before"] > 0)
    columns = {
        "share": pd.Series({group: rows.mean() for group, rows in outcome.groups.items()}),
        "before": means["before"],
        "own_price_effect": means["price_only"] - means["before"],
        "spillover_effect": spillover,
        "after": means["after"],
        "spillover_percent_of_before": 100 * spillover / where_any_buy,
    }
    return pd.DataFrame(columns).rename_axis("group").reset_index()


def bounds(outcome: Outcome) -> pd.DataFrame:
    """A row of `Outcome.welfare` for each group."""
    return pd.DataFrame(outcome.welfare()).T.rename_axis("group").reset_index()


def by_eligibility(outcome: Outcome, shares: Sequence[float]) -> pd.DataFrame:
    """The bounds and take-up, if each of these shares of the poorest households were eligible."""
    rows = {}
    for share in shares:
        moved = _with_share(outcome, share)
        rows[share] = bounds(moved).assign(take_up=demand_by_group(moved)["after"])
    return stack(rows, "eligible_share")


def take_up_curve(outcome: Outcome) -> pd.DataFrame:
    """Take-up after the policy, as the eligible share goes from 0 to 1."""
    moved = (_with_share(outcome, share) for share in np.linspace(0, 1, 21))
    points = [(each.eligible.mean(), each.purchases()["after"].mean()) for each in moved]
    return pd.DataFrame(points, columns=["eligible_share", "take_up"])


def distribution(outcome: Outcome) -> pd.DataFrame:
    """The distribution function of the compensating variation by group, for a1 = 0, a / 2 and a."""
    names = ("a1_zero", "a1_half", "a1_all")
    changes = {name: outcome.change(split) for name, split in zip(names, SPLITS, strict=True)}
    ends = np.array([(c.if_buying, c.if_not_buying) for c in changes.values()])
    margin = 0.03 * np.ptp(ends) or 1.0
    return pd.DataFrame(
        {"group": group, "s": s, **{n: c.cdf(s)[rows].mean() for n, c in changes.items()}}
        for group, rows in outcome.groups.items()
        if group != "all" and rows.any()
        for s in np.linspace(ends.min() - margin, ends.max() + margin, DISTRIBUTION_POINTS)
    )


def bootstrap_errors(outcome: Outcome, assumed: Assumptions, draws: int, seed: int) -> pd.DataFrame:
    """The errors of the logit's welfare results.

    Households are drawn again within villages, whose take-up moves with them.
    """

    def quantities(each: Outcome) -> dict[tuple[str, str], float]:
        return {
            (group, quantity): value
            for group, means in each.welfare().items()
            for quantity, value in means.items()
            if quantity not in ("any_lower", "any_upper")
        }

    data, rng, drawn = outcome.data, generator(seed, "welfare bootstrap"), []
    members = village_rows(data)
    for _draw in range(draws):
        sample = data.take(np.concatenate([rng.choice(rows, len(rows)) for rows in members]))
        try:
            demand = redrawn_logit(sample, assumed)
            drawn.append(quantities(apply_policy(sample, demand, outcome.policy)))
        except EstimationError:
            continue  # Counted: `draws` in the result is the number that gave bounds.
    estimates = pd.Series(quantities(outcome))
    spread = pd.DataFrame(
        [list(row.values()) for row in drawn], columns=estimates.index, dtype=float
    )
    errors = {
        "se": spread.std(),
        "ci_low": spread.quantile(0.025),
        "ci_high": spread.quantile(0.975),
    }
    frame = pd.DataFrame({"estimate": estimates, **errors, "draws": len(drawn)}, estimates.index)
    return frame.rename_axis(["group", "quantity"]).reset_index()


def _with_share(outcome: Outcome, share: float) -> Outcome:
    """The outcome if this share of the households, the poorest, were eligible."""
    limit = limit_for_share(outcome.data, share)
    return apply_policy(outcome.data, outcome.demand, replace(outcome.policy, wealth_limit=limit))
