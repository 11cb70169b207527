"""The logit in which village take-up is the model's own equilibrium, not the observed mean."""

import numpy as np
from scipy.special import expit, log_expit
from statsmodels.base.model import GenericLikelihoodModel

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.studies.welfare.bednets import Experiment

MAX_ITERATIONS = 2_000


class FixedPointLogit(GenericLikelihoodModel):
    """The likelihood with each village in equilibrium. The last parameter is the interaction.

    Of several equilibria, it takes the one that best responses reach from the observed take-up.
    """

    def __init__(self, data: Experiment, design: Floats, participation: Floats) -> None:
        super().__init__(data.purchased.astype(float), design, extra_params_names=["interaction"])
        self.experiment, self.participation = data, participation

    def maximise(self, start: Floats) -> tuple[Floats, Floats]:
        """The estimates and their covariance."""
        fit = self.fit(start, method="bfgs", maxiter=500, gtol=1e-7, disp=False, skip_hessian=True)
        if not fit.mle_retvals["converged"]:
            raise EstimationError("the likelihood with the fixed point imposed does not converge.")
        index, slopes = self._index(fit.params)
        information = slopes.T @ (slopes * (expit(index) * expit(-index))[:, None])
        return fit.params, np.linalg.inv(information)

    def loglike(self, params: Floats) -> float:
        return float(log_expit((2 * self.endog - 1) * self._index(params)[0]).sum())

    def score(self, params: Floats) -> Floats:
        index, slopes = self._index(params)
        return np.asarray((self.endog - expit(index)) @ slopes)

    def _index(self, params: Floats) -> tuple[Floats, Floats]:
        """The index in equilibrium, and its derivatives by the implicit function theorem."""
        data = self.experiment
        own, feedback = self.exog @ params[:-1], params[-1] * self.participation
        take_up = data.village_means(data.purchased)
        for _iteration in range(MAX_ITERATIONS):
            index = own + (feedback * take_up)[data.village]
            previous, take_up = take_up, data.village_means(expit(index))
            if np.abs(take_up - previous).max() < 1e-14:
                break
        direct = np.column_stack([self.exog, (self.participation * take_up)[data.village]])
        density = expit(index) * expit(-index)
        moved = np.column_stack([data.village_means(density * column) for column in direct.T])
        multiplier = feedback / (1 - feedback * data.village_means(density))
        return index, direct + (multiplier[:, None] * moved)[data.village]
