"""Estimates and errors under spatial dependence, at given ranges."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.regression.standard import standardise
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.demand import PRICE, TAKE_UP, Demand
from mfdiffusion.studies.welfare.finite_player import FinitePlayerProbit, village_rows
from mfdiffusion.studies.welfare.fragility import GAINS, gain_bounds
from mfdiffusion.studies.welfare.game import Game, distances_km
from mfdiffusion.studies.welfare.policy import Outcome, Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import (
    LOGISTIC,
    Assumptions,
    make_demand,
    terms_with_take_up,
)

MAX_PAIRS = 2_000_000
FIT_COLUMNS = (
    "range_km", "price", "price_se", "interaction", "interaction_se", "interaction_se_conley",
    "log_likelihood", "implied_correlation", "observed_correlation", *GAINS, "remark",
)  # fmt: skip
ERROR_COLUMNS = ("range_km", "quantity", "estimate", "se", "se_conley")


def village_distances(data: Experiment) -> list[Floats]:
    """A matrix of distances for each village. Data with none, or too many, is refused."""
    if data.location is None or np.isnan(data.location).any(axis=1).all():
        raise EstimationError(
            "the experiment has no coordinates. Name the columns of longitude and latitude under "
            "welfare.coordinates."
        )
    if (pairs := int((np.bincount(data.village) ** 2).sum())) > MAX_PAIRS:
        raise EstimationError(
            f"the villages' squared sizes sum to {pairs:,}, past the limit of {MAX_PAIRS:,}."
        )
    return [distances_km(data.location[rows]) for rows in village_rows(data)]


def finite_player_by_range(
    data: Experiment, assumed: Assumptions, policy: Policy, ranges: Sequence[float]
) -> pd.DataFrame:
    """A row of the finite-player estimates for each range, or a remark on why there are none.

    The bounds on the gain put these estimates into the model with constant beliefs.
    """
    distances, members, rows = village_distances(data), village_rows(data), []
    for range_km in ranges:
        games = [Game.at_range(each, range_km) for each in distances]
        model = FinitePlayerProbit(data, assumed, games)
        row: dict[str, object] = {"range_km": range_km}
        try:
            point = model.maximise()
            chances = ndtr(point.index)
            residuals = data.purchased - chances
            implied = [g.choice_covariance(chances[r]) for g, r in zip(games, members, strict=True)]
            influence = point.instruments @ np.linalg.inv(point.information)
            demand, conley = (
                model.demand(point.parameters, _sandwich(influence, members, middle))
                for middle in (implied, _conley(games, members, residuals))
            )
            row |= {
                "price": demand.coefficients[PRICE],
                "price_se": demand.errors[PRICE],
                "interaction": demand.interaction,
                "interaction_se": demand.errors[TAKE_UP],
                "interaction_se_conley": conley.errors[TAKE_UP],
                "log_likelihood": point.log_likelihood,
            }
            row |= _nearest_neighbours(distances, implied, [residuals[r] for r in members])
            row |= gain_bounds(apply_policy(data, demand, policy))
        except EstimationError as error:
            row["remark"] = str(error)
        rows.append(row)
    return pd.DataFrame(rows, columns=FIT_COLUMNS)


def logit_errors_by_range(
    outcome: Outcome, assumed: Assumptions, ranges: Sequence[float]
) -> pd.DataFrame:
    """The errors of the logit's coefficients and bounds at each range, by the delta method.

    The households' traits are taken as given, and village take-up as estimated.
    """
    data, demand = outcome.data, outcome.demand
    distances, members = village_distances(data), village_rows(data)
    terms = terms_with_take_up(data, assumed)
    design, back = standardise(np.column_stack(list(terms.values())))
    chances = expit(outcome.observed_index)
    slopes = design * (chances * (1 - chances))[:, None]
    # A purchase also moves its village's observed take-up, and so everyone's fitted chance.
    through_take_up = np.column_stack([data.village_means(column) for column in slopes.T])
    feedback = (demand.interaction * demand.participation)[:, None] * through_take_up
    influence = (design - feedback[data.village]) @ np.linalg.inv(design.T @ slopes)

    def moved(change: Floats) -> pd.Series:
        shifted = np.array(list(demand.coefficients.values())) + back @ change
        fit = make_demand(data, assumed, terms, shifted, shifted * np.nan, LOGISTIC)
        return _quantities(fit, outcome)

    estimates, step = moved(np.zeros(len(back))), 1e-5
    gradient = [(moved(step * unit) - estimates) / step for unit in np.eye(len(back))]
    influence = influence @ np.array(gradient)
    rows = []
    for range_km in ranges:
        games = [Game.at_range(each, range_km) for each in distances]
        implied = (g.choice_covariance(chances[r]) for g, r in zip(games, members, strict=True))
        errors = (
            np.sqrt(_sandwich(influence, members, middle).diagonal())
            for middle in (implied, _conley(games, members, data.purchased - chances))
        )
        rows += [(range_km, *row) for row in zip(estimates.index, estimates, *errors, strict=True)]
    return pd.DataFrame(rows, columns=ERROR_COLUMNS)


def _quantities(demand: Demand, like: Outcome) -> pd.Series:
    """The two coefficients and the bounds, for this demand under another outcome's policy."""
    try:
        gains = gain_bounds(apply_policy(like.data, demand, like.policy))
    except EstimationError:  # The coefficients have errors even where there are no bounds.
        gains = dict.fromkeys(GAINS, np.nan)
    return pd.Series(
        {"price": demand.coefficients[PRICE], "interaction": demand.interaction} | gains
    )


def _sandwich(influence: Floats, members: Sequence[Ints], middle: Iterable[Floats]) -> Floats:
    """The estimates' covariance. `middle` has that of each independent village's purchases."""
    blocks = zip(members, middle, strict=True)
    return np.asarray(sum(influence[rows].T @ block @ influence[rows] for rows, block in blocks))


def _conley(games: Sequence[Game], members: Sequence[Ints], residuals: Floats) -> list[Floats]:
    """Products of residuals, weighted by the errors' correlation as a kernel."""
    return [
        np.outer(residuals[rows], residuals[rows]) * (game.correlation + np.eye(len(rows)))
        for game, rows in zip(games, members, strict=True)
    ]


def _nearest_neighbours(
    distances: Sequence[Floats], implied: Sequence[Floats], residuals: Sequence[Floats]
) -> dict[str, float]:
    """The correlation of a household's residual with that of the nearest one in its village."""
    # A row for the model and one for the data, each with a sum of products and one of squares.
    sums = np.zeros((2, 2))
    for apart, covariance, residual in zip(distances, implied, residuals, strict=True):
        others = apart + np.diag(np.full(len(apart), np.inf))
        own = np.flatnonzero(np.isfinite(others.min(axis=1)))
        nearest = others[own].argmin(axis=1)
        for total, products in zip(sums, (covariance, np.outer(residual, residual)), strict=True):
            squares = products[own, own] + products[nearest, nearest]
            total += products[own, nearest].sum(), squares.sum() / 2
    expected, observed = sums[:, 0] / np.where(sums[:, 1], sums[:, 1], np.nan)
    return {"implied_correlation": expected, "observed_correlation": observed}
