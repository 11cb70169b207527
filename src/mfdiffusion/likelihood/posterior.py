"""From chains to estimates, with errors clustered by village."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.diffusion.setting import logistic
from mfdiffusion.estimation.bootstrap import LEVEL
from mfdiffusion.estimation.uncertainty import WIDEST, ParameterDraws
from mfdiffusion.likelihood.chains import Chain, rates_of
from mfdiffusion.likelihood.diagnostics import effective_size, r_hat
from mfdiffusion.likelihood.kernels.records import OUTSIDE
from mfdiffusion.likelihood.model import Problem

# With fewer villages, the spread of their scores says too little to widen anything by.
CLUSTERS = 5
# A rate whose mean is within so many standard deviations of 0 or 1 cannot be told from it.
NEAR_EDGE = 2.0
# An estimate at an edge is not identified, unless it is at 0 and its interval ends below this.
PINNED = 0.1
TAILS = ((1 - LEVEL) / 2, (1 + LEVEL) / 2)


@dataclass(frozen=True, eq=False)
class Posterior:
    """The chains of one problem, read together.

    It multiplies matrices by `einsum`, since the rounding of `@` depends on the thread count.
    """

    problem: Problem
    chains: Sequence[Chain]

    @property
    def kept(self) -> Floats:
        """All chains' draws after their warm-up."""
        return np.concatenate([chain.kept for chain in self.chains])

    @property
    def clustered(self) -> bool:
        """Whether there are enough villages and chains to cluster the errors."""
        return len(self.chains[0].scores) >= CLUSTERS and len(self.chains) > 1

    def series(self, name: str, warm_up: bool = False) -> list[Floats]:
        """Return each chain's draws of one rate, with or without the warm-up."""
        place = self.problem.rates[name]
        return [rates_of((c.draws if warm_up else c.kept)[:, place]) for c in self.chains]

    def draws(self, widened: bool = True) -> ParameterDraws:
        """Return the draws of the rates and the coefficients, to simulate from.

        If `widened`, each parameter is stretched about its mean to its clustered error.
        """
        values = self._unbounded()
        if widened:
            values = values.mean(axis=0) + (values - values.mean(axis=0)) * self._widening()
        logits, standardised = np.split(values, [len(self.problem.rates)], axis=1)
        points = dict(zip(self.problem.rates, logistic(logits.T), strict=True))
        return ParameterDraws(points, np.einsum("di,ji->dj", standardised, self.problem.back))

    def estimates(self) -> list[dict[str, Any]]:
        """Return a row of the table of estimates for each rate."""
        widened, widening = self.draws().points, self._widening()
        return [
            _summarise(name, self.series(name), widened[name], widening[column])
            for column, name in enumerate(self.problem.rates)
        ]

    def logit(self) -> dict[str, Any]:
        """Return the columns of the logit's table. z and p take the posterior as normal."""
        from scipy.special import ndtr

        plain, widened = self.draws(widened=False).coefficients, self.draws().coefficients
        mean, error = plain.mean(axis=0), np.maximum(plain.std(axis=0), widened.std(axis=0))
        error[error == 0] = np.nan  # The coefficient is held at 0.
        z = mean / error
        return {
            "term": self.problem.terms,
            "estimate": mean,
            "se": error,
            "z": z,
            "p": 2 * ndtr(-abs(z)),
        }

    def _unbounded(self) -> Floats:
        """Return the kept draws of the rates' logits, and then of the standardised coefficients."""
        kept, first = self.kept, len(self.problem.data.free)
        hazards = kept[:, list(self.problem.rates.values())]
        coefficients = kept[:, first : first + self.problem.back.shape[1]]
        return np.column_stack([np.log(np.expm1(hazards)), coefficients])

    def _widening(self) -> Floats:
        """Return each unbounded parameter's clustered error over its posterior s.d., at least 1."""
        values = self._unbounded()
        if not self.clustered:
            return np.ones(values.shape[1])
        widening = np.sqrt((self._clustered_variance(values) / values.var(axis=0)).clip(min=1))
        for column, name in enumerate(self.problem.rates):
            if any(_near_edges(np.concatenate(self.series(name)))):
                widening[column] = 1  # The logit of a rate at an edge means little.
        return np.asarray(widening)

    def _clustered_variance(self, values: Floats) -> Floats:
        """Return the diagonal of the sandwich S (sum over villages of s s') S.

        A village's `influence`, S s, is estimated from each chain, and only products of different
        chains' are summed. A chain's own square would add its noise, which can be several times
        the variance sought.
        """
        lengths = np.array([len(chain.kept) for chain in self.chains])
        deviations = np.split(values - values.mean(axis=0), lengths.cumsum()[:-1])
        columns = [*self.problem.rates.values()]
        columns += range(OUTSIDE + 1, self.chains[0].scores.shape[1])
        influences = []  # Each is weighted by its chain's length.
        for chain, deviation in zip(self.chains, deviations, strict=True):
            scores = chain.scores[:, columns] - chain.scores[:, columns].mean(axis=0)
            cross_products = np.einsum("di,dj->ij", deviation, deviation)
            influences.append(np.einsum("vi,ij->vj", scores, cross_products))
        between_chains = np.sum(influences, axis=0) ** 2 - np.sum(np.square(influences), axis=0)
        return np.asarray(between_chains.sum(axis=0) / (lengths.sum() ** 2 - (lengths**2).sum()))


def _summarise(
    name: str, series: Sequence[Floats], widened: Floats, widening: float
) -> dict[str, Any]:
    """Make one rate's row of the estimates, from its chains and its widened draws.

    The interval spans the posterior's and the widened one, and runs on to an edge that is near.
    """
    draws = np.concatenate(series)
    ends = np.concatenate([np.quantile(draws, TAILS), np.quantile(widened, TAILS)])
    near_zero, near_one = _near_edges(draws)
    low = 0.0 if near_zero else ends.min()
    high = 1.0 if near_one else ends.max()
    widest = PINNED if near_zero else WIDEST
    return {
        "parameter": name,
        "estimate": draws.mean(),
        "se": draws.std() * widening,
        "ci_low": low,
        "ci_high": high,
        "ess": effective_size(series),
        "r_hat": r_hat(series),
        "posterior_sd": draws.std(),
        "on_edge": near_zero or near_one,
        "identified": bool(high - low <= widest and not near_one),
    }


def _near_edges(rates: Floats) -> tuple[bool, bool]:
    """Say whether the draws cannot be told from 0, and whether they cannot be told from 1."""
    reach = NEAR_EDGE * rates.std()
    return bool(rates.mean() < reach), bool(1 - rates.mean() < reach)


def write_chains(path: Path, chains: Sequence[Chain]) -> None:
    """Write the chains' draws end to end, with their lengths, warm-ups and scores as details."""
    draws = np.concatenate([chain.draws for chain in chains])
    listed = [(len(chain.draws), chain.warm_up, chain.scores.tolist()) for chain in chains]
    write_parquet(path, {f"draw_{n}": values for n, values in enumerate(draws.T)}, chains=listed)


def read_chains(path: Path) -> list[Chain]:
    columns, details = read_parquet(path)
    lengths, warm_ups, scores = zip(*details["chains"], strict=True)
    draws = np.split(np.column_stack(list(columns.values())), np.cumsum(lengths)[:-1])
    return list(map(Chain, draws, warm_ups, map(np.array, scores)))
