"""Demand and welfare under a means-tested change of price."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import pandas as pd

from mfdiffusion.api.villages import listed
from mfdiffusion.core.errors import ConfigError, warn
from mfdiffusion.importing.formats.column import as_text
from mfdiffusion.importing.formats.sheet import sheet_from_frame
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.studies.welfare import results
from mfdiffusion.studies.welfare.bednets import ColumnNames, parse_experiment
from mfdiffusion.studies.welfare.config import WelfareSettings
from mfdiffusion.studies.welfare.policy import Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import SPECIFICATIONS, Assumptions


@dataclass(frozen=True, eq=False)
class Welfare:
    """Demand and welfare under a change of price, as `analyse_welfare` returns them.

    Attributes
    ----------
    coefficients : pandas.DataFrame
        A row for each `term` of demand, with its `estimate`, `se` and `marginal_effect`.
    equilibria : pandas.DataFrame
        For each `village`, the share that buys `before` and `after` the change, the number of
        equilibria at each, and whether demand is a `contraction`, which makes them unique.
    demand : pandas.DataFrame
        For each `group` of households, the share that buys `before` and `after`. The change is
        split into the `own_price_effect` and the `spillover_effect`.
    bounds : pandas.DataFrame
        For each `group`, the bounds `gain_lower` and `gain_upper` on the mean gain in money, the
        subsidy's `spending`, and the bounds on the deadweight loss. `any_lower` and `any_upper`
        bound the gain over every pair of equilibria.
    cautions : list of str
        The reasons to doubt these results. Read them first.

    Examples
    --------
    >>> import mfdiffusion, numpy as np, pandas as pd
    >>> rng = np.random.default_rng(0)
    >>> data = pd.DataFrame({"village": np.arange(2000) % 10})
    >>> data["price"] = rng.uniform(0, 8, 2000) + data["village"] / 2
    >>> data["wealth"] = rng.uniform(0, 1000, 2000)
    >>> index = 3 - 0.5 * data["price"] - 0.1 * data["village"]
    >>> data["purchased"] = (index + rng.logistic(size=2000) > 0).astype(int)
    >>> result = mfdiffusion.analyse_welfare(data, price_before=8, price_after=4, wealth_limit=400)
    >>> result.demand[["group", "before", "own_price_effect", "spillover_effect"]].round(2)
          group  before  own_price_effect  spillover_effect
    0  eligible    0.14              0.44              0.06
    1    others    0.14              0.00              0.03
    2       all    0.14              0.18              0.04
    """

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
    """Fit demand with spillovers, and bound the welfare effect of a means-tested change of price.

    This is the method of Bhattacharya, Dupas and Kanaya. A household's demand depends on its price,
    its wealth, and the share of its village that buys. Choices cannot show how much of that
    spillover is a gain to buyers and how much a loss to the others, so welfare is only bounded.

    Parameters
    ----------
    households : pandas.DataFrame
        An experiment in which prices vary, with a row for each household. Rows with a missing
        value are left out and counted.
    price_before : float
        The price that everyone pays before the policy.
    price_after : float
        The price that eligible households pay under it.
    wealth_limit : float
        Households with wealth up to this are eligible.
    purchased, price, wealth, village : str
        The names of these columns, if they differ. `purchased` holds 0 and 1.
    controls : list of str, optional
        Further columns of numbers that enter demand.
    specification : str, default "logit"
        The model of demand: "logit", "logit_no_spillover", "village_effects",
        "random_effects_probit", "klein_spady" or "fixed_point_logit" (see docs/welfare.md).
    participation : dict, optional
        By village, the share of its households that is in the experiment, where not all are.
    similar_villages : pair of villages, optional
        For "village_effects": the two that share one effect. By default, the two most alike.

    Returns
    -------
    Welfare
        Its cautions also go to standard error.

    Raises
    ------
    InputError
        If a column is missing or malformed.
    ConfigError
        If a setting is out of range.
    EstimationError
        If the data cannot identify demand.

    Examples
    --------
    >>> import mfdiffusion, numpy as np, pandas as pd
    >>> rng = np.random.default_rng(0)
    >>> data = pd.DataFrame({"village": np.arange(2000) % 10})
    >>> data["price"] = rng.uniform(0, 8, 2000) + data["village"] / 2
    >>> data["wealth"] = rng.uniform(0, 1000, 2000)
    >>> index = 3 - 0.5 * data["price"] - 0.1 * data["village"]
    >>> data["purchased"] = (index + rng.logistic(size=2000) > 0).astype(int)
    >>> result = mfdiffusion.analyse_welfare(data, price_before=8, price_after=4, wealth_limit=400)
    >>> result.bounds[["group", "gain_lower", "gain_upper", "spending"]].round(1)
          group  gain_lower  gain_upper  spending
    0  eligible         1.2         1.6       2.6
    1    others        -0.4         0.1       0.0
    2       all         0.2         0.7       1.0
    """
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
    checked = cast(WelfareSettings, load_config({"welfare": settings})).welfare
    names = ColumnNames(purchased, price, wealth, village, tuple(listed(controls)))
    data = parse_experiment(sheet_from_frame(households, "households", names.keys), names)
    assumed = Assumptions(checked.participation, checked.similar_villages)
    demand = SPECIFICATIONS[specification](data, assumed)
    outcome = apply_policy(data, demand, Policy(**checked.policy.model_dump()))
    cautions = results.cautions(outcome)
    for caution in cautions:
        warn(caution)
    return Welfare(
        coefficients=results.coefficients(outcome),
        equilibria=results.equilibria(outcome),
        demand=results.demand_by_group(outcome),
        bounds=results.bounds(outcome),
        cautions=cautions,
    )
