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

# With fewer, the spread of the villages' scores says too little to widen anything by.
CLUSTERS = 5
# A rate whose mean is within so many standard deviations of 0 or 1 cannot be told from it.
NEAR_EDGE = 2.0
# An estimate at an edge is not identified, unless it is at 0 and its interval ends below this.
PINNED = 0.1


@dataclass(frozen=True, eq=False)
class Posterior:
    problem: Problem
    chains: Sequence[Chain]

    @property
    def kept(self) -> Floats:
        return np.concatenate([chain.kept for chain in self.chains])

    def series(self, name: str, warm_up: bool = False) -> list[Floats]:
        at = self.problem.rates[name]
        return [rates_of((chain.draws if warm_up else chain.kept)[:, at]) for chain in self.chains]

    def draws(self, widened: bool = True) -> ParameterDraws:
        """Widened, each parameter is stretched about its mean to its clustered error."""
        values = self._unbounded()
        if widened:
            values = values.mean(axis=0) + (values - values.mean(axis=0)) * self._widening(values)
        rates, coefficients = np.split(values, [len(self.problem.rates)], axis=1)
        points = dict(zip(self.problem.rates, logistic(rates.T), strict=True))
        return ParameterDraws(points, _restored(coefficients, self.problem.back))

    def estimates(self) -> list[dict[str, Any]]:
        """An interval spans the posterior's and the widened one, and reaches a near edge."""
        values, widened, rows = self._unbounded(), self.draws().points, []
        for name, factor in zip(self.problem.rates, self._widening(values), strict=False):
            series = self.series(name)
            own, tails = np.concatenate(series), [(1 - LEVEL) / 2, (1 + LEVEL) / 2]
            ends = np.concatenate([np.quantile(each, tails) for each in (own, widened[name])])
            near_zero, near_one = _near_edges(own)
            low, high = 0.0 if near_zero else ends.min(), 1.0 if near_one else ends.max()
            rows.append(
                {
                    "parameter": name,
                    "estimate": own.mean(),
                    "se": own.std() * factor,
                    "ci_low": low,
                    "ci_high": high,
                    "ess": effective_size(series),
                    "r_hat": r_hat(series),
                    "posterior_sd": own.std(),
                    "on_edge": near_zero or near_one,
                    "identified": bool(
                        high - low <= (PINNED if near_zero else WIDEST) and not near_one
                    ),
                }
            )
        return rows

    def logit(self) -> dict[str, Any]:
        """The posterior's normal approximation gives z and p."""
        from scipy.special import ndtr

        plain, wide = (self.draws(widened).coefficients for widened in (False, True))
        mean, error = plain.mean(axis=0), np.maximum(plain.std(axis=0), wide.std(axis=0))
        z = mean / error
        return {
            "term": self.problem.terms,
            "estimate": mean,
            "se": error,
            "z": z,
            "p": 2 * ndtr(-abs(z)),
        }

    @property
    def clustered(self) -> bool:
        return len(self.chains[0].scores) >= CLUSTERS and len(self.chains) > 1

    def _unbounded(self) -> Floats:
        """The rates' logits, then the standard coefficients."""
        kept, first = self.kept, len(self.problem.data.free)
        hazards = kept[:, list(self.problem.rates.values())]
        return np.column_stack([np.log(np.expm1(hazards)), kept[:, first:-2]])

    def _widening(self, values: Floats) -> Floats:
        """Each clustered error over the posterior's own, and at least 1: S (sum of s s') S.

        S s is taken from each chain, and only products of different chains' are summed. A chain's
        own square would add its noise, which can be several times the error sought.
        """
        if not self.clustered:
            return np.ones(values.shape[1])
        lengths = np.array([len(chain.kept) for chain in self.chains])
        columns = [
            *self.problem.rates.values(),
            *range(OUTSIDE + 1, self.chains[0].scores.shape[1]),
        ]
        pulls = []
        for chain, own in zip(
            self.chains, np.split(values - values.mean(axis=0), lengths.cumsum()[:-1]), strict=True
        ):
            scores = chain.scores[:, columns] - chain.scores[:, columns].mean(axis=0)
            # Not matrix products, whose rounding depends on the number of threads.
            pulls.append(np.einsum("vi,ij->vj", scores, np.einsum("di,dj->ij", own, own)))
        products = (np.sum(pulls, axis=0) ** 2 - np.sum(np.square(pulls), axis=0)).sum(axis=0)
        variance = products / (lengths.sum() ** 2 - (lengths**2).sum())
        ratio = np.sqrt((variance / values.var(axis=0)).clip(min=1))
        for number, name in enumerate(self.problem.rates):  # The logit of a rate at 0 means little.
            ratio[number] = (
                1 if any(_near_edges(np.concatenate(self.series(name)))) else ratio[number]
            )
        return np.asarray(ratio)


def _near_edges(rates: Floats) -> tuple[bool, bool]:
    reach = NEAR_EDGE * rates.std()
    return bool(rates.mean() < reach), bool(1 - rates.mean() < reach)


def _restored(coefficients: Floats, back: Floats) -> Floats:
    return np.asarray(np.einsum("di,ji->dj", coefficients, back))


def write_chains(path: Path, chains: Sequence[Chain]) -> None:
    draws = np.concatenate([chain.draws for chain in chains])
    listed = [(len(chain.draws), chain.warm_up, chain.scores.tolist()) for chain in chains]
    write_parquet(path, {f"draw_{n}": values for n, values in enumerate(draws.T)}, chains=listed)


def read_chains(path: Path) -> list[Chain]:
    columns, details = read_parquet(path)
    lengths, warm_ups, scores = zip(*details["chains"], strict=True)
    draws = np.split(np.column_stack(list(columns.values())), np.cumsum(lengths)[:-1])
    return list(map(Chain, draws, warm_ups, map(np.array, scores)))
