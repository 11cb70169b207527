"""From chains to estimates, with errors clustered by village."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.inference.likelihood.chains import (
    SIMILARITY,
    UNHEARD,
    VILLAGE_SD,
    Chain,
    awaited,
    diagnose,
    rates_are_hidden,
    series_of,
)
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT, effective_size, r_hat
from mfdiffusion.inference.likelihood.kernels.records import OUTSIDE
from mfdiffusion.inference.likelihood.kernels.tastes import SIMILARITY_PRIOR_SD
from mfdiffusion.inference.likelihood.setup import SamplerSetup
from mfdiffusion.inference.moments.bootstrap import LEVEL
from mfdiffusion.model.prepared import logistic
from mfdiffusion.model.uncertainty import WIDEST, ParameterDraws

# With fewer villages, the spread of their scores says too little to widen anything by.
CLUSTERS = 5
# A rate whose mean is within so many standard deviations of 0 or 1 cannot be told from it.
NEAR_EDGE = 2.0
# An estimate at an edge is not identified, unless it is at 0 and its interval ends below this.
PINNED = 0.1
# A barrier to hearing is shown only if the interval of `unheard` lies wholly above this.
# docs/similarity.md compares it with other shares, on planted data.
NO_BARRIER = 0.1
TAILS = ((1 - LEVEL) / 2, (1 + LEVEL) / 2)


@dataclass(frozen=True, eq=False)
class Posterior:
    """The chains of one setup, read together.

    It multiplies matrices by `einsum`, since the rounding of `@` depends on the thread count.
    """

    setup: SamplerSetup
    chains: Sequence[Chain]

    @property
    def kept(self) -> Floats:
        """All chains' draws after their warm-up."""
        return np.concatenate([chain.kept for chain in self.chains])

    @property
    def clustered(self) -> bool:
        """Whether there are enough villages and chains to cluster the errors."""
        return len(self.chains[0].scores) >= CLUSTERS and len(self.chains) > 1

    @property
    def reported(self) -> list[str]:
        """The quantities that have a row in the estimates."""
        names = list(self.setup.rates)
        if all(len(chain.unheard) for chain in self.chains):  # Older files of chains lack it.
            names.append(UNHEARD)
        if self.setup.has_tastes:
            names.append(SIMILARITY)
        return [*names, *self.setup.layers]

    @cached_property
    def strongest(self) -> str:
        """The layer with the largest mean share, against which the others are measured."""
        return max(self.setup.layers, key=lambda name: self.pooled(name).mean())

    def trace(self, name: str) -> Floats:
        """Return all chains' draws of a row of the estimates, with their warm-up."""
        draws = np.concatenate(self.series(name, True))
        if name in self.setup.layers:
            return np.asarray(draws / np.concatenate(self.series(self.strongest, True)))
        return draws

    def series(self, name: str, warm_up: bool = False) -> list[Floats]:
        """Return each chain's draws of one quantity, with or without the warm-up."""
        return series_of(name, self.setup, self.chains, warm_up)

    def pooled(self, name: str) -> Floats:
        """Return all chains' kept draws of one quantity."""
        return np.concatenate(self.series(name))

    def draws(self, widened: bool = True) -> ParameterDraws:
        """Return the draws of the parameters, to simulate from.

        If `widened`, all but the villages' s.d. are stretched to their clustered errors.
        """
        values = self._unbounded()
        if widened:
            values = _stretched(values, self._widening(values, list(self.setup.rates)))
        logits, standardised = np.split(values, [len(self.setup.rates)], axis=1)
        points = dict(zip(self.setup.rates, logistic(logits.T), strict=True))
        if self.setup.has_tastes:
            similarity = self._widened(SIMILARITY)[0] if widened else self.pooled(SIMILARITY)
            points |= {SIMILARITY: similarity, VILLAGE_SD: self.pooled(VILLAGE_SD)}
        for name in self.setup.layers:
            points[name] = self._ratios(name, self._layer_widening(name) if widened else 1.0)
        return ParameterDraws(points, np.einsum("di,ji->dj", standardised, self.setup.back))

    def estimates(self) -> list[dict[str, Any]]:
        """Return a row of the table of estimates for each quantity that is reported.

        `awaited` says whether the chains had to converge in it. If they disagree in any such
        row, no row is `identified`.
        """
        rates, points = list(self.setup.rates), self.draws().points
        widening = self._widening(self._unbounded(), rates)
        hidden = UNHEARD in self.reported and rates_are_hidden(self.setup, self.chains)
        waited_for = awaited(self.setup, self.chains, complete=hidden)
        rows = []
        for name in self.reported:
            if name in rates:
                row = _summarise(name, self.series(name), points[name], widening[rates.index(name)])
                row["identified"] &= not hidden
            elif name in self.setup.layers:
                row = self._layer_row(name)
                row["identified"] &= not hidden
            else:
                row = _summarise(name, self.series(name), *self._widened(name))
            rows.append(row | {"awaited": name in waited_for})
        agree = all(row["r_hat"] < R_HAT_LIMIT for row in rows if row["awaited"])
        return [row | {"identified": row["identified"] and agree} for row in rows]

    def logit(self) -> dict[str, Any]:
        """Return the columns of the logit's table. z and p take the posterior as normal."""
        from scipy.special import ndtr

        own, widened = self.draws(widened=False).coefficients, self.draws().coefficients
        mean, error = own.mean(axis=0), np.maximum(own.std(axis=0), widened.std(axis=0))
        error[error == 0] = np.nan  # The coefficient is held at 0.
        z = mean / error
        return {
            "term": self.setup.terms,
            "estimate": mean,
            "se": error,
            "z": z,
            "p": 2 * ndtr(-abs(z)),
        }

    def _layer_row(self, name: str) -> dict[str, Any]:
        """Make the row of a layer's ratio to the strongest.

        The estimate is the ratio of their mean shares, since a ratio's own mean need not exist.
        It is identified unless its interval holds both 0 and 1.
        """
        estimate, errors = self._linearised(name)
        widening, series = self._layer_widening(name), self.series(name)
        ends = np.quantile([self._ratios(name, 1.0), self._ratios(name, widening)], TAILS, axis=1)
        near_zero = name != self.strongest and _near_edges(name, self.pooled(name))[0]
        return {
            "parameter": name,
            "estimate": estimate,
            "se": errors.std() * widening,
            "ci_low": 0.0 if near_zero else ends.min(),
            "ci_high": ends.max(),
            "ess": effective_size(series),
            "r_hat": r_hat(series),
            "posterior_sd": errors.std(),
            "on_edge": near_zero,
            "identified": bool(not near_zero or ends.max() < 1),
        }

    def _linearised(self, name: str) -> tuple[float, Floats]:
        """Return a layer's estimate, and each draw's departure from it by the delta method."""
        share, strongest = self.pooled(name), self.pooled(self.strongest)
        estimate = float(share.mean() / strongest.mean())
        return estimate, (share - estimate * strongest) / strongest.mean()

    def _layer_widening(self, name: str) -> float:
        return float(self._widening(self._linearised(name)[1][:, None], [name])[0])

    def _ratios(self, name: str, widening: float) -> Floats:
        """Return the draws of a layer's ratio to the strongest, with their logs stretched."""
        logs = np.log(self.pooled(name) / self.pooled(self.strongest))
        return np.exp(_stretched(logs, np.array(widening)))

    def _unbounded(self) -> Floats:
        """Return the kept draws of the rates' logits, and then of the standardised coefficients."""
        kept, first = self.kept, len(self.setup.data.free)
        hazards = kept[:, list(self.setup.rates.values())]
        coefficients = kept[:, first : first + self.setup.back.shape[1]]
        return np.column_stack([np.log(np.expm1(hazards)), coefficients])

    def _widened(self, name: str) -> tuple[Floats, float]:
        """Return the widened draws of `unheard` or `similarity`, and their widening."""
        values = self.pooled(name)[:, None]
        widening = self._widening(values, [name])
        return _stretched(values, widening)[:, 0].clip(0, _highest(name)), float(widening[0])

    def _widening(self, values: Floats, names: Sequence[str]) -> Floats:
        """Return each column's clustered error over its posterior s.d., and at least 1.

        `values` has a row for each kept draw, and `names` says what its first columns are.
        """
        widening = np.ones(values.shape[1])
        if self.clustered and values.var(axis=0).all():
            widening = np.sqrt((self._clustered_variance(values) / values.var(axis=0)).clip(min=1))
        for column, name in enumerate(names):
            if any(_near_edges(name, self.pooled(name))):
                widening[column] = 1  # The sandwich rests on a posterior that is near normal.
        return widening

    def _clustered_variance(self, values: Floats) -> Floats:
        """Return the sum over villages of their squared influences on each column's mean.

        A village's influence is its scores times the parameters' covariance with the column. For
        the parameters themselves, that gives the sandwich S (sum of s s') S. It is estimated from
        each chain, and only products of different chains' are summed. A chain's own square would
        add its noise, which can be several times the variance sought.
        """
        parameters = np.column_stack([self._unbounded(), *map(self.pooled, self.setup.layers)])
        if self.setup.has_tastes:
            parameters = np.column_stack([parameters, self.pooled(SIMILARITY)])
        columns = [*self.setup.rates.values()]
        columns += range(OUTSIDE + 1, self.chains[0].scores.shape[1])
        lengths = np.array([len(chain.kept) for chain in self.chains])
        parameters_by_chain = np.split(parameters - parameters.mean(axis=0), lengths.cumsum()[:-1])
        values_by_chain = np.split(values - values.mean(axis=0), lengths.cumsum()[:-1])
        influences = []  # Each is weighted by its chain's length.
        for number, chain in enumerate(self.chains):
            scores = chain.scores[:, columns] - chain.scores[:, columns].mean(axis=0)
            products = np.einsum("di,dj->ij", parameters_by_chain[number], values_by_chain[number])
            influences.append(np.einsum("vi,ij->vj", scores, products))
        between_chains = np.sum(influences, axis=0) ** 2 - np.sum(np.square(influences), axis=0)
        return np.asarray(between_chains.sum(axis=0) / (lengths.sum() ** 2 - (lengths**2).sum()))


def _summarise(
    name: str, series: Sequence[Floats], widened: Floats, widening: float
) -> dict[str, Any]:
    """Make one quantity's row of the estimates, from its chains and its widened draws."""
    draws = np.concatenate(series)
    near_zero, near_one = _near_edges(name, draws)
    low, high = _interval(name, draws, widened)
    size, ratio = diagnose(name, series)
    if name == SIMILARITY:  # It has no range, so its prior's is the measure.
        widest = WIDEST * 2 * SIMILARITY_PRIOR_SD
    else:
        widest = PINNED if near_zero else WIDEST
    return {
        "parameter": name,
        "estimate": draws.mean(),
        "se": draws.std() * widening,
        "ci_low": low,
        "ci_high": high,
        "ess": size,
        "r_hat": ratio,
        "posterior_sd": draws.std(),
        "on_edge": near_zero or near_one,
        "identified": bool(high - low <= widest and not near_one),
    }


def _interval(name: str, draws: Floats, widened: Floats) -> tuple[float, float]:
    """Span the posterior's interval and the widened one, and run on to an edge that is near."""
    ends = np.concatenate([np.quantile(draws, TAILS), np.quantile(widened, TAILS)])
    near_zero, near_one = _near_edges(name, draws)
    return 0.0 if near_zero else ends.min(), 1.0 if near_one else ends.max()


def unheard_interval(draws: Floats, widening: float) -> tuple[float, float]:
    """Return the interval that a fit would report for these draws of `unheard`."""
    return _interval(UNHEARD, draws, _stretched(draws, np.array(widening)).clip(0, 1))


def _stretched(values: Floats, widening: Floats) -> Floats:
    return np.asarray(values.mean(axis=0) + (values - values.mean(axis=0)) * widening)


def _highest(name: str) -> float:
    return np.inf if name == SIMILARITY else 1.0


def _near_edges(name: str, draws: Floats) -> tuple[bool, bool]:
    """Say whether the draws cannot be told from 0, and whether from the highest they could be."""
    reach = NEAR_EDGE * draws.std()
    return bool(draws.mean() <= reach), bool(_highest(name) - draws.mean() <= reach)


def write_chains(path: Path, chains: Sequence[Chain]) -> None:
    """Write the chains' draws end to end, with their lengths, warm-ups and scores as details."""
    draws = np.concatenate([chain.draws for chain in chains])
    columns = {f"draw_{number}": values for number, values in enumerate(draws.T)}
    columns[UNHEARD] = np.concatenate([chain.unheard for chain in chains])
    listed = [(len(chain.draws), chain.warm_up, chain.scores.tolist()) for chain in chains]
    write_parquet(path, columns, chains=listed)


def read_chains(path: Path) -> list[Chain]:
    """Read what `write_chains` wrote. In files from before it kept `unheard`, that is empty."""
    columns, details = read_parquet(path)
    lengths, warm_ups, scores = zip(*details["chains"], strict=True)
    ends = np.cumsum(lengths)[:-1]
    unheard = np.split(columns.pop(UNHEARD, np.zeros(0)), ends)
    draws = np.split(np.column_stack(list(columns.values())), ends)
    return list(map(Chain, draws, warm_ups, map(np.array, scores), unheard))
