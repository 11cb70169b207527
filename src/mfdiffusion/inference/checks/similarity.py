"""Whether a fit's barrier to hearing survives when neighbours are allowed to be alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mfdiffusion.core.parallel import Mapper
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.likelihood.chains import BATCH, SIMILARITY, UNHEARD, Sampler
from mfdiffusion.inference.likelihood.posterior import NO_BARRIER, TAILS, Posterior
from mfdiffusion.inference.likelihood.setup import SamplerSetup
from mfdiffusion.model.specification import Grid

# One chain starts with a barrier, and one without. Half of each is warm-up.
CHAINS, SWEEPS = 2, 200
RATES = ("q_n", "q_p")
REMEDY = "Fit with --method likelihood --similarity (in Python, similarity=True)"


@dataclass(frozen=True)
class ShortFit:
    """What short chains of the similarity model found.

    `unheard` is its mean and 95% interval, and `quartiles` the middle half of each rate's draws.
    """

    similarity: float
    unheard: Sequence[float]
    quartiles: dict[str, Sequence[float]]


def short_chains(
    setup: SamplerSetup,
    seed: int,
    each_chain: Mapper = map,
    report: Callable[[float], object] = lambda _share: None,
) -> Posterior:
    """Run a check's short chains. `report` is called with the share of the work that is done."""
    samplers = [Sampler(setup, seed, number) for number in range(CHAINS)]
    for done in range(BATCH, SWEEPS + 1, BATCH):
        list(each_chain(Sampler.run, samplers))
        report(done / SWEEPS)
    return Posterior(setup, [sampler.chain() for sampler in samplers])


def summarise_briefly(posterior: Posterior) -> ShortFit:
    """Keep the posterior's own quantiles, as the chains are too short for clustered errors."""
    unheard = posterior.pooled(UNHEARD)
    return ShortFit(
        similarity=float(posterior.pooled(SIMILARITY).mean()),
        unheard=[float(unheard.mean()), *np.quantile(unheard, TAILS).tolist()],
        quartiles={
            name: np.quantile(posterior.pooled(name), [0.25, 0.75]).tolist() for name in RATES
        },
    )


def similarity_check(estimates: pd.DataFrame, short: ShortFit, grid: Grid | None = None) -> Check:
    """Compare a fit without tastes with the short chains. The value is their share unheard.

    It fails if a barrier to hearing vanishes or appears, or if the middle half of a rate's draws
    lies outside the fit's interval. A fit by the moments always has a barrier, and a `grid`.
    """
    rows = estimates.set_index("parameter")
    mean, low, high = short.unheard
    facts = (
        f"If neighbours may share a taste (its size is {short.similarity:.2f}), short chains "
        f"suggest that {mean:.1%} of households never heard ({low:.1%} to {high:.1%})."
    )
    had_barrier = UNHEARD not in rows.index or rows["estimate"][UNHEARD] > NO_BARRIER
    if had_barrier and low <= NO_BARRIER:
        verdict = (
            "So these outcomes do not need a barrier to hearing, and this fit may take neighbours' "
            f"being alike for talk. {REMEDY}."
        )
        return Check("similarity", mean, False, f"{facts} {verdict}")

    moved = []
    for name in RATES:
        # The moments have a second interval, with the logit's error. One village has none.
        ends = rows.loc[name].filter(regex="^ci_").astype(float)
        first, last = ends.min(), ends.max()
        if grid is not None:
            first, last = _to_midpoints(first, last, grid.axes["q_n" if grid.single_q else name])
        lower, upper = short.quartiles[name]
        if upper < first or lower > last:
            moved.append(
                f"{name} is then about {lower:.3f} to {upper:.3f}, outside this fit's interval of "
                f"{ends.min():.3f} to {ends.max():.3f}."
            )
    if moved:
        return Check("similarity", mean, False, " ".join([facts, *moved, f"{REMEDY}."]))
    if not had_barrier and low > NO_BARRIER:
        verdict = f"So they suggest a barrier to hearing, which this fit lacks. {REMEDY}."
        return Check("similarity", mean, False, f"{facts} {verdict}")
    verdict = "The model's barrier remains" if had_barrier else "This fit needs no barrier"
    return Check("similarity", mean, True, f"{facts} {verdict}, and no rate leaves its interval.")


def _to_midpoints(first: float, last: float, axis: Sequence[float]) -> tuple[float, float]:
    """Widen an interval halfway to the grid's next values, since an end stands for all so near."""
    below = max((value for value in axis if value < first), default=first)
    above = min((value for value in axis if value > last), default=last)
    return (below + first) / 2, (last + above) / 2
