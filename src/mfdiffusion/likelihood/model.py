"""Villages and a choice of model, as the sampler's data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import count_periods, design_matrix
from mfdiffusion.estimation.standard import standardise
from mfdiffusion.likelihood.kernels.records import INITIAL, OUTSIDE, UNKNOWN, Data
from mfdiffusion.likelihood.specification import Model
from mfdiffusion.networks.graph import build_graph

# The villages' hazards from outside then have a standard deviation of half their mean.
VILLAGE_SHAPE = 4
# The joint steps pay if most non-takers are silent: if each expects fewer tellings than QUIET.
JOINT_STEPS, QUIET = 6, 0.5


@dataclass(frozen=True, eq=False)
class Problem:
    """`back` restores the coefficients of `terms` from those of the standard design."""

    data: Data
    rates: dict[str, int]
    terms: tuple[str, ...]
    back: Floats
    mean_degree: float


def dates_of(village: Village, model: Model) -> Array:
    """0 for no date. A leader decides in period 1, so a later date of one counts for nothing."""
    if village.adoption_period is None or model.process.outcome != "adopted":
        return np.zeros(village.size, np.int64)
    periods = count_periods(village, model.process)
    return np.where(
        village.leader | (village.adoption_period > periods), 0, village.adoption_period
    )


def logit_design(village: Village, model: Model) -> Floats:
    degree = np.bincount(village.edges.ravel(), minlength=village.size)
    added = {"leader": village.leader, "log degree": np.log(np.maximum(degree, 1))}
    return np.column_stack([design_matrix(village), *(added[term] for term in model.terms)])


def make_problem(villages: Sequence[Village], model: Model) -> Problem:
    villages = [_by_degree(village, model.process.outcome) for village in villages]
    name, sizes = model.process.outcome, [village.size for village in villages]
    for village in (village for village in villages if name not in village.outcomes):
        raise InputError(
            village.gap or f"village {village.name}: the data has no outcome {name!r}."
        )
    shifts = np.cumsum([0, *sizes])
    graph = build_graph(
        shifts[-1], np.concatenate([v.edges + s for v, s in zip(villages, shifts, strict=False)])
    )
    number = np.arange(len(villages)).repeat(sizes)
    periods = np.array([count_periods(village, model.process) for village in villages])[number]
    leader = np.concatenate([village.leader for village in villages])
    outcome = np.concatenate([np.where(v.known(name), v.outcomes[name], UNKNOWN) for v in villages])
    dates = np.concatenate([dates_of(village, model) for village in villages])
    if not (outcome == 1).any():
        raise EstimationError(f"no household has {name} 1, so there is nothing to fit.")
    # Only the news at the start can explain a taker in a village with a single period.
    at_start = (dates == 1) | (outcome == 1) & ~leader & (periods == 1)
    has_initial = at_start.any() or not all(village.leader.any() for village in villages)

    standard = standardise(np.concatenate([logit_design(village, model) for village in villages]))
    grouped = np.column_stack([number * model.village_intercepts, standard.design])
    rows, row = np.unique(grouped, axis=0, return_inverse=True)
    outsides = {"period": max(periods.max() - 1, 1), "village": len(villages)}.get(model.outside, 1)
    free = np.array([True, True, has_initial, *[model.outside != "none"] * outsides])
    mean_degree = max(float(graph.degree.mean()), 1e-9)
    data = Data(
        start=graph.start,
        neighbour=graph.target.astype(np.uint32),
        village=number.astype(np.uint32),
        periods=periods.astype(np.uint8),
        settled=(leader | (dates > 0)) & (outcome != UNKNOWN),
        first_time=np.select([leader, dates > 0], [1, dates], periods + (outcome != 1)).astype(
            np.uint8
        ),
        leader=leader,
        outcome=outcome.astype(np.uint8),
        outside=(
            OUTSIDE + number * (model.outside == "village") - (model.outside == "period")
        ).astype(np.uint32),
        exposure=graph.degree / mean_degree if model.outside == "degree" else np.ones(graph.size),
        by_period=int(model.outside == "period"),
        row=row.astype(np.uint32),
        design=np.ascontiguousarray(rows[:, 1:]),
        village_rows=np.searchsorted(
            rows[:, 0], np.arange((len(villages) + 1) * model.village_intercepts)
        ),
        free=free,
        shape=VILLAGE_SHAPE if model.outside == "village" else 1,
        joint_steps=JOINT_STEPS,
        quiet=(model.outside != "period") * QUIET / max(float((graph.degree * periods).mean()), 1),
    )
    rates = {"q_n": 0, "q_p": 1}
    rates |= {"outside": OUTSIDE} if model.outside in ("common", "degree") else {}
    rates |= {"initial": INITIAL} if has_initial else {}
    terms = ("intercept", *villages[0].covariates, *model.terms)
    return Problem(data, rates, terms, standard.back, mean_degree)


def _by_degree(village: Village, outcome: str) -> Village:
    """In this order, the processor foresees where each loop over neighbours ends."""
    degree = np.bincount(village.edges.ravel(), minlength=village.size)
    return village.subset(np.lexsort((degree, village.outcomes.get(outcome, degree))))
