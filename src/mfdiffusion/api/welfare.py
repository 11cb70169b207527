"""Demand and welfare under a means-tested change of price."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from mfdiffusion.config.load import load_config
from mfdiffusion.core.errors import ConfigError, warn
from mfdiffusion.data.formats.column import as_text
from mfdiffusion.data.formats.sheet import sheet_from_frame
from mfdiffusion.data.raw.bednets import ColumnNames, parse_experiment
from mfdiffusion.welfare import results
from mfdiffusion.welfare.policy import Policy, apply_policy
from mfdiffusion.welfare.specifications import SPECIFICATIONS, Assumptions


@dataclass(frozen=True, eq=False)
class Welfare:
    """The frames have the columns of the `welfare_*` tables."""

    coefficients: pd.DataFrame
    equilibria: pd.DataFrame
    demand: pd.DataFrame
    bounds: pd.DataFrame
    cautions: list[str]


def analyse_welfare(
    households: pd.DataFrame,
    *,
    price_before: float,
    price_after: float,
    wealth_limit: float,
    purchased: str = "purchased",
    price: str = "price",
    wealth: str = "wealth",
    village: str = "village",
    controls: Sequence[str] = (),
    specification: str = "logit",
    participation: Mapping[Hashable, float] | None = None,
    similar_villages: tuple[Hashable, Hashable] | None = None,
) -> Welfare:
    """Fit one specification of demand, and bound the policy's effect on welfare."""
    if specification not in SPECIFICATIONS:
        raise ConfigError(f"specification must be one of {', '.join(SPECIFICATIONS)}.")
    policy = {
        "price_before": price_before,
        "price_after": price_after,
        "wealth_limit": wealth_limit,
    }
    settings = {
        "policy": policy,
        "participation": {as_text(name): share for name, share in (participation or {}).items()},
        "similar_villages": similar_villages and tuple(map(as_text, similar_villages)),
    }
    checked = load_config({"welfare": settings}).welfare
    controls = [controls] if isinstance(controls, str) else controls
    names = ColumnNames(purchased, price, wealth, village, tuple(controls))
    data = parse_experiment(sheet_from_frame(households, "households", names.keys), names)
    assumed = Assumptions(checked.participation, checked.similar_villages)
    demand = SPECIFICATIONS[specification](data, assumed)
    outcome = apply_policy(data, demand, Policy(**checked.policy.model_dump()))
    cautions = results.cautions(outcome)
    for caution in cautions:
        warn(caution)
    tables = (results.coefficients, results.equilibria, results.demand_by_group, results.bounds)
    coefficients, equilibria, by_group, bounds = (build(outcome) for build in tables)
    return Welfare(coefficients, equilibria, by_group, bounds, cautions)
