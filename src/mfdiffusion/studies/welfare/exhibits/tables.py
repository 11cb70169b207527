"""The welfare paper's tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.frames import stack
from mfdiffusion.reporting.regression_table import significant
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.welfare import results
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.policy import Outcome, Policy
from mfdiffusion.studies.welfare.specifications import Assumptions

BOUNDS = (
    "Means per household, in the price's currency. The gain is minus the compensating variation; "
    "its bounds put all of the interaction on not buying or on buying, and the symmetric case half "
    "on each. Deadweight loss is spending less the gain."
)


def describe(policy: Policy) -> str:
    """The policy in a sentence."""
    return (
        f"The price moves from {policy.price_before:g} to {policy.price_after:g} for wealth up to "
        f"{policy.wealth_limit:,.10g}."
    )


def data_tables(data: Experiment, controls_note: str = "") -> list[Table]:
    """Tables 1 and 2, which describe the experiment."""
    columns = {
        "purchased": data.purchased.astype(float),
        "price": data.price,
        "wealth": data.wealth,
    }
    frame = pd.DataFrame(columns | data.controls)
    summary = frame.agg(["mean", "std", "min", "max"]).T.rename(columns={"std": "sd"})
    means = frame.groupby(data.village).mean().assign(households=np.bincount(data.village))
    means.insert(0, "village", data.villages)
    note = f"{len(frame):,} households; {data.incomplete} more have a missing value."
    summary = summary.rename_axis("variable").reset_index()
    return [
        Table(
            "welfare_summary",
            "Table 1: Summary statistics",
            summary,
            [note, controls_note],
            digits=2,
        ),
        Table("welfare_villages", "Table 2: Village means", means, [note, controls_note], digits=2),
    ]


def specification_tables(
    outcomes: Mapping[str, Outcome], failures: Mapping[str, str], controls_note: str = ""
) -> list[Table]:
    """Tables 3 to 5 and the equilibria, each with rows for every specification."""

    def table(name: str, title: str, build: Callable[[Outcome], pd.DataFrame], note: str) -> Table:
        """Specifications that have no result get an empty row, and a note that says why."""
        frames, notes = {}, dict(failures)
        for key, outcome in outcomes.items():
            try:
                frames[key], notes[key] = build(outcome), " ".join(results.cautions(outcome))
            except EstimationError as error:
                notes[key] = f"No result: {error}"
        frames |= {key: pd.DataFrame(index=[0]) for key in notes if key not in frames}
        shown = stack(frames, "specification")
        data = shown.assign(remark=shown["specification"].map(notes))
        remarks = [f"{key}: {text}" for key, text in notes.items() if text]
        return Table(f"welfare_{name}", title, data, [note, controls_note, *remarks], shown=shown)

    rule = describe(outcomes["logit"].policy)
    fits = table(
        "marginal_effects", "Table 3: Demand", results.coefficients, "Effects at the means."
    )
    equilibria = table("equilibria", "Equilibrium take-up by village", results.equilibria, rule)
    bounds = table("bounds", "Table 5: Welfare", results.bounds, f"{rule} {BOUNDS}")
    several = any(len(market.paths) > 1 for each in outcomes.values() for market in each.markets)
    hidden = ["remark"] if several else ["remark", "any_lower", "any_upper"]
    numbers = {
        name: fits.data[name].map(significant) for name in ("estimate", "se", "marginal_effect")
    }
    return [
        replace(fits, shown=fits.data.drop(columns="remark").assign(**numbers)),
        replace(equilibria, column_digits={"equilibria_before": 0, "equilibria_after": 0}),
        table("demand", "Table 4: Demand under the policy", results.demand_by_group, rule),
        replace(bounds, digits=2, shown=bounds.data.drop(columns=hidden, errors="ignore")),
    ]


def logit_tables(
    outcome: Outcome,
    assumed: Assumptions,
    shares: Sequence[float],
    draws: int,
    seed: int,
) -> list[Table]:
    """The logit's errors, eligibility and distribution. They are empty if it has no bounds."""
    titles = {
        "welfare_errors": "Table 6: Bootstrap errors, logit",
        "welfare_eligibility": "Table 7: Welfare as more are eligible, logit",
        "welfare_distribution": "The distribution of the compensating variation, logit",
    }
    try:
        curves = results.distribution(outcome)
    except EstimationError as error:
        empty = pd.DataFrame(columns=["group"])
        return [
            Table(name, title, empty, [f"No result: {error}"]) for name, title in titles.items()
        ]
    resampled = (
        "Households are drawn again within villages, so the errors leave out differences between "
        "villages. Draws counts those that gave bounds."
    )
    cdf = (
        "The chance that the compensating variation is at most s, for a1 = 0, a / 2 and a. The CSV "
        "file has ten times as many values of s."
    )
    errors = results.bootstrap_errors(outcome, assumed, draws, seed)
    wider = results.by_eligibility(outcome, shares)
    first, second, third = titles.items()
    cautions = " ".join(results.cautions(outcome))
    return [
        Table(*first, errors, [describe(outcome.policy), resampled, cautions], digits=2),
        Table(*second, wider, [BOUNDS], 2, shown=wider.drop(columns=["any_lower", "any_upper"])),
        Table(
            *third,
            curves,
            [describe(outcome.policy), cdf],
            shown=curves[curves.groupby("group").cumcount() % 10 == 0],
        ),
    ]
