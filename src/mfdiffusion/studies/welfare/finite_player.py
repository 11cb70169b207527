"""The finite-player estimator: a probit with each village's cutoffs solved inside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.regression.binary import maximise_likelihood
from mfdiffusion.inference.regression.standard import Standard, standardise
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.demand import TAKE_UP, Demand
from mfdiffusion.studies.welfare.game import Game
from mfdiffusion.studies.welfare.specifications import (
    NORMAL,
    Assumptions,
    make_demand,
    participation,
    terms_with_take_up,
)


@dataclass(frozen=True, eq=False)
class Point:
    """The likelihood at some parameters. A purchase has chance Phi(`index`).

    `slopes` are the derivatives of the index. The score is `instruments` times the purchases
    less their chances.
    """

    parameters: Floats
    log_likelihood: float
    score: Floats
    information: Floats
    index: Floats
    slopes: Floats
    instruments: Floats


class FinitePlayerProbit:
    """The sum of the households' own log likelihoods, which needs no joint chances.

    Parameters are those of the standardised terms, of which village take-up is the last.
    """

    def __init__(self, data: Experiment, assumed: Assumptions, games: Sequence[Game]) -> None:
        self.data, self.assumed, self.games = data, assumed, games
        self.terms = terms_with_take_up(data, assumed)
        self.standard: Standard = standardise(np.column_stack(list(self.terms.values())))
        self.members, self.shares = village_rows(data), participation(data, assumed)

    def simple_estimate(self) -> Floats:
        """Brock and Durlauf's estimate: a probit with observed take-up in place of beliefs."""
        probit = maximise_likelihood(self.data.purchased, self.standard.design, "probit")
        return np.asarray(probit.params)

    def maximise(self) -> Point:
        """Find the maximum by Fisher scoring in a trust region, from the simple estimate."""
        start = self.simple_estimate()
        latest = self.at(start)

        @lru_cache(maxsize=2)
        def point(*parameters: float) -> Point:
            """Each point's games are solved once, starting from the solution of the last."""
            nonlocal latest
            if parameters != tuple(latest.parameters):
                latest = self.at(np.array(parameters), latest)
            return latest

        def loss(parameters: Floats) -> float:
            try:
                return -point(*parameters).log_likelihood
            except EstimationError:
                return np.inf  # The trust region shrinks.

        search = minimize(
            loss,
            start,
            method="dogleg",
            jac=lambda parameters: -point(*parameters).score,
            hess=lambda parameters: point(*parameters).information,
            options={"gtol": 1e-3 * len(self.data.price) ** 0.5, "maxiter": 100},
        )
        if not search.success:
            raise EstimationError("the finite-player likelihood does not converge.")
        return point(*search.x)

    def at(self, parameters: Floats, near: Point | None = None) -> Point:
        """The likelihood here. Cutoffs are sought from a point `near`, or from observed take-up."""
        design, back = self.standard
        interaction, observed = back[-1, -1] * parameters[-1], self.terms[TAKE_UP]
        guess = design @ parameters
        own = guess - interaction * observed
        if near is not None:
            guess = near.index + near.slopes @ (parameters - near.parameters)
        index, slopes = np.empty(len(design)), design.copy()
        for game, rows, share in zip(self.games, self.members, self.shares, strict=True):
            found = game.solve(own[rows], interaction * share, -guess[rows])
            index[rows] = -found.cutoffs
            # Beliefs replace observed take-up. The implicit function theorem adds their response.
            slopes[rows, -1] += back[-1, -1] * (share * found.beliefs - observed[rows])
            slopes[rows] = np.linalg.solve(found.jacobian, slopes[rows])
        log_buy, log_not = log_ndtr(index), log_ndtr(-index)
        log_density = -0.5 * (index**2 + np.log(2 * np.pi))
        instruments = slopes * np.exp(log_density - log_buy - log_not)[:, None]
        bought = self.data.purchased
        return Point(
            parameters=parameters,
            log_likelihood=float(np.where(bought, log_buy, log_not).sum()),
            score=np.where(bought, np.exp(log_not), -np.exp(log_buy)) @ instruments,
            information=(instruments.T * np.exp(log_density)) @ slopes,
            index=index,
            slopes=slopes,
            instruments=instruments,
        )

    def demand(self, parameters: Floats, covariance: Floats) -> Demand:
        """These estimates as a demand function of the original terms."""
        slopes, errors = self.standard.back @ parameters, self.standard.errors(covariance)
        return make_demand(self.data, self.assumed, self.terms, slopes, errors, NORMAL)


def village_rows(data: Experiment) -> list[Ints]:
    """For each village, the rows of its households."""
    return [np.flatnonzero(data.village == number) for number in range(len(data.villages))]
