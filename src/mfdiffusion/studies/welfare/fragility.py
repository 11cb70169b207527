"""What a few villages cannot bear: extrapolation, village shocks, and the choice of a pair."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.seeds import generator
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.demand import TAKE_UP
from mfdiffusion.studies.welfare.policy import Outcome, Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import (
    Assumptions,
    pairs_by_likeness,
    redrawn_logit,
    village_effects,
)

# Under any policy a few households fall just outside the observed index.
TOLERATED_OUTSIDE = 0.05
SHOCK_SIZES = (0.0, 0.25, 0.5)
MAX_PAIRS = 66
GAINS = [f"{group}_{end}" for group in ("eligible", "others", "all") for end in ("lower", "upper")]


def extrapolation_cautions(outcome: Outcome) -> list[str]:
    """Notes on where the policy takes the index, or take-up, beyond what was observed."""
    data, demand, notes = outcome.data, outcome.demand, []
    seen, indices, purchases = outcome.observed_index, outcome.indices(), outcome.purchases()
    observed = data.village_means(data.purchased)
    flat = np.isfinite(demand.link.support[0])
    for when in ("before", "after"):
        findings, take_up = [], purchases[when].mean()
        outside = np.mean((indices[when] < seen.min()) | (indices[when] > seen.max()))
        if outside > TOLERATED_OUTSIDE:
            link = "is taken to be flat" if flat else "is assumed, not seen"
            findings.append(
                f"{outside:.0%} of households lie outside the observed range of the index, where "
                f"the link {link}"
            )
        if demand.interaction and not observed.min() <= take_up <= observed.max():
            findings.append(
                f"take-up is {take_up:.3f}, but the villages' observed take-up is "
                f"{observed.min():.2f} to {observed.max():.2f}"
            )
        if findings:
            notes.append(f"Extrapolation {when} the policy: {'; '.join(findings)}.")
    return notes


def shock_caution(outcome: Outcome) -> str:
    """A note on how large the village shocks are that would look like this interaction, if any."""
    data, demand = outcome.data, outcome.demand
    if not demand.interaction or demand.remark:  # Village effects have their own caution.
        return ""
    effects = demand.interaction * demand.participation * data.village_means(data.purchased)
    return (
        f"Village shocks pass as interaction: it rests on differences between {len(effects)} "
        f"villages, which shocks to the index with s.d. {effects.std(ddof=1):.2f} could also make."
    )


def gain_bounds(outcome: Outcome) -> dict[str, float]:
    """The bounds on the mean gain of each group, under the names in `GAINS`."""
    return {
        f"{group}_{end}": means[f"gain_{end}"]
        for group, means in outcome.welfare().items()
        for end in ("lower", "upper")
    }


def by_village_pair(data: Experiment, assumed: Assumptions, policy: Policy) -> pd.DataFrame:
    """The village-effects logit with each pair as the one that shares an effect.

    All pairs fit the data equally well. The most alike come first.
    """
    take_up = dict(zip(data.villages, data.village_means(data.purchased), strict=True))
    rows, checked = [], False
    for first, second in pairs_by_likeness(data)[:MAX_PAIRS]:
        scaled = [take_up[name] * assumed.participation.get(name, 1) for name in (first, second)]
        gap = abs(scaled[0] - scaled[1])
        row = {"village_a": first, "village_b": second, "take_up_gap": gap}
        try:
            if gap < 1e-9:
                raise EstimationError("the two have the same take-up, so identify no interaction.")
            # Every pair's terms span the same columns, so one passed check serves for all.
            shared = replace(assumed, similar_villages=(first, second))
            demand = village_effects(data, shared, check=not checked)
            checked = True
            outcome = apply_policy(data, demand, policy)
            row |= {"interaction": demand.interaction, "se": demand.errors[TAKE_UP]}
            row["several_equilibria"] = any(len(market.paths) > 1 for market in outcome.markets)
            row |= gain_bounds(outcome)
        except EstimationError as error:
            row["remark"] = str(error)
        rows.append(row)
    fits = ["take_up_gap", "interaction", "se", "several_equilibria"]
    return pd.DataFrame(rows, columns=["village_a", "village_b", *fits, *GAINS, "remark"])


def under_village_shocks(
    no_spillover: Outcome, assumed: Assumptions, estimate: float, draws: int, seed: int
) -> pd.DataFrame:
    """The logit's interaction on purchases drawn with none, but with a normal shock a village."""
    data, index, rows = no_spillover.data, no_spillover.observed_index, []
    for size in SHOCK_SIZES:
        rng, fits = generator(seed, "village shocks"), []  # The same draws at every size.
        for _draw in range(draws):
            shocks = size * rng.normal(size=len(data.villages))
            purchased = rng.random(len(index)) < expit(index + shocks[data.village])
            try:
                demand = redrawn_logit(replace(data, purchased=purchased), assumed)
            except EstimationError:
                continue  # Counted: `samples` is the number that gave a fit.
            fits.append((demand.interaction, demand.errors[TAKE_UP]))
        found = pd.DataFrame(fits, columns=["a", "se"], dtype=float)
        rows.append(
            {
                "shock_sd": size,
                "mean_interaction": found["a"].mean(),
                "sd_interaction": found["a"].std(),
                "share_rejecting_zero": (found["a"].abs() > ndtri(0.975) * found["se"]).mean(),
                "share_above_estimate": (found["a"] >= estimate).mean(),
                "samples": len(found),
            }
        )
    return pd.DataFrame(rows)
