"""Turning villages and a choice of model into the sampler's data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.inference.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Q_N,
    Q_P,
    UNKNOWN,
    Data,
    Unseen,
)
from mfdiffusion.inference.likelihood.links import lay_out_links
from mfdiffusion.inference.likelihood.prior import with_open_prior
from mfdiffusion.inference.likelihood.specification import OPEN, Variant
from mfdiffusion.inference.regression.degenerate import standardise_for_prior
from mfdiffusion.model.kernels.smoothing import Smoothing
from mfdiffusion.model.network import LAYER
from mfdiffusion.model.prepared import count_periods, design_matrix
from mfdiffusion.model.tastes import smoothing_of, taste_scale
from mfdiffusion.villages.answers import answers_of
from mfdiffusion.villages.village import Village

# The joint steps pay if most non-takers are silent: if each expects fewer successes than this.
FEW_TELLINGS = 0.5


@dataclass(frozen=True, eq=False)
class SamplerSetup:
    """The sampler's data, and how to read its draws.

    `rates` gives the place among the hazards of each rate that is reported. `terms` names the
    logit's coefficients, and the matrix `back` restores them from the standardised ones.
    `layers` names the rows of the layers' strengths, if there are several. The graph in `data` has
    all the candidates of `unseen`. Only the similarity model has `taste_scales`, with one for each
    village, and `smoothing`.
    """

    data: Data
    rates: dict[str, int]
    terms: tuple[str, ...]
    back: Floats
    layers: tuple[str, ...]
    unseen: Unseen
    taste_scales: Floats | None
    smoothing: Smoothing | None

    @property
    def has_tastes(self) -> bool:
        return self.taste_scales is not None

    @property
    def has_dates(self) -> bool:
        return bool((self.data.settled & self.data.must_hear & ~self.data.leader).any())


def make_setup(villages: Sequence[Village], variant: Variant) -> SamplerSetup:
    """Lay the villages end to end, and find which rates the model needs for them."""
    name = variant.options.outcome
    for village in villages:
        if name not in village.outcomes:
            raise InputError(
                village.why_incomplete
                or f"village {village.name}: the data has no outcome {name!r}."
            )
    villages = [_sorted_by_degree(village, name) for village in villages]
    links = lay_out_links([variant.for_talk(village) for village in villages], variant.options)
    possible, weighted = links.possible, len(links.kind_weights) > 0
    number = np.arange(len(villages)).repeat([village.size for village in villages])
    periods = np.array([count_periods(village, variant.options) for village in villages])[number]
    leader = np.concatenate([village.leader for village in villages])
    outcome = np.concatenate([np.where(v.known(name), v.outcomes[name], UNKNOWN) for v in villages])
    dates = np.concatenate([dates_of(village, variant) for village in villages])
    takes, dated = outcome == 1, dates > 0
    if not takes.any():
        raise EstimationError(f"no household has {name} 1, so there is nothing to fit.")
    answers = [answers_of(village, name) for village in villages]
    must_hear = takes | dated | np.concatenate([each.heard for each in answers])
    never_heard = np.concatenate([each.asked for each in answers]) & ~must_hear
    outcome[never_heard] = 0

    # Only the news at the start can explain a hearer in a village with a single period.
    knew_at_start = (dates == 1) | (must_hear & ~leader & (periods == 1))
    has_initial = knew_at_start.any() or not all(village.leader.any() for village in villages)
    by_period = variant.outside == "period"
    outside_rates = max(periods.max() - 1, 1) if by_period else 1
    rates = {"q_n": Q_N, "q_p": Q_P}
    if not by_period:
        rates["outside"] = OUTSIDE
    if has_initial:
        rates["initial"] = INITIAL

    regressors = np.concatenate([design_matrix(village, variant.terms) for village in villages])
    standard = standardise_for_prior(regressors, takes, outcome != UNKNOWN)
    if variant.similarity:
        design, row = standard.design, np.arange(len(number))
        taste_scales = np.array([taste_scale(village) for village in villages])
        smoothing = smoothing_of(*villages)
    else:
        design, row = np.unique(standard.design, axis=0, return_inverse=True)
        taste_scales, smoothing = None, None
    # Any rates allow this start: those who must hear do so at the last moment, the rest never.
    starting_time = np.select([leader, dated, must_hear], [1, dates, periods], periods + 1)
    chance_of_link = np.append(possible.chance, 1)[possible.candidate]
    mean_tellings = max(float((chance_of_link * periods[possible.neighbour]).sum() / len(row)), 1)
    data = Data(
        first_link=possible.first_link,
        neighbour=possible.neighbour,
        weighted=int(weighted),
        kind_in=possible.kind_in,
        kind_out=possible.kind_out,
        kind_weights=links.kind_weights,
        kind_village=links.kind_village,
        mean_weights=links.mean_weights,
        village=number.astype(np.uint32),
        periods=periods.astype(np.uint8),
        leader=leader,
        outcome=outcome.astype(np.uint8),
        settled=(leader | dated | never_heard) & (outcome != UNKNOWN),
        must_hear=must_hear,
        starting_time=starting_time.astype(np.uint8),
        row=row.astype(np.uint32),
        design=np.ascontiguousarray(design),
        free=np.array([True, True, has_initial, *[True] * outside_rates]),
        prior_decays=np.ones(1),
        prior_log_weights=np.zeros(1),
        by_period=int(by_period),
        joint_below=0.0 if by_period or weighted else FEW_TELLINGS / mean_tellings,
    )
    if variant.prior == OPEN:
        assert variant.similarity, "the other model's sweep never leaves the flat rung"
        data = with_open_prior(data, possible)
    terms = ("intercept", *villages[0].covariates, *variant.terms)
    back = np.ascontiguousarray(standard.back)  # The order of a sum follows the layout in memory.
    named = villages[0].links.layers if len(links.mean_weights) > 1 else ()
    layers = tuple(LAYER + layer for layer in named)
    return SamplerSetup(data, rates, terms, back, layers, possible, taste_scales, smoothing)


def dates_of(village: Village, variant: Variant) -> Array:
    """Return the period in which each household is known to have decided, or 0 for no date.

    A leader decides in period 1 by the model, so a leader's date counts for nothing. Nor does
    one after the village's last period.
    """
    if village.adoption_period is None or variant.options.outcome != "adopted":
        return np.zeros(village.size, np.int64)
    too_late = village.adoption_period > count_periods(village, variant.options)
    return np.where(village.leader | too_late, 0, village.adoption_period)


def _sorted_by_degree(village: Village, outcome: str) -> Village:
    """Sort by outcome and then degree, so that the processor foresees where each loop ends."""
    return village.subset(np.lexsort((village.degree, village.outcomes[outcome])))
