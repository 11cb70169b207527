"""Scoring predictors on held-out villages or households."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import EstimationError, warn
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import (
    PreparedVillage,
    logistic,
    on_other_draws,
    with_layer_strengths,
)
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.village import Village

FOLDS = 5
PARAMETER_DRAWS, HISTORIES = 40, 16
# No prediction counts as surer than this, so that one miss cannot outweigh all else.
LEAST_CHANCE = 1e-6
FULL, SIMILAR = "likelihood", "likelihood with similarity"
COLUMNS = ("predictor", "village", "households", "log_score")
# Fitted on some villages, it gives the chances in any other.
Predictor = Callable[[Sequence[Village]], Callable[[Village], Floats]]


def held_out_unit(villages: Sequence[Village]) -> str:
    """What is held out: whole villages, or households if there is only one."""
    return "village" if len(villages) > 1 else "household"


def score_folds(
    villages: Sequence[Village],
    predictors: Mapping[str, Predictor],
    outcome: str,
    seed: int,
    each_fold: Mapper = map,
) -> list[dict[str, Any]]:
    """Hold out every village once, or every household if there is only one."""

    def score(fold: int) -> list[dict[str, Any]]:
        if held_out_unit(villages) == "village":
            return list(score_fold(villages, fold, predictors, outcome))
        return list(score_household_fold(villages[0], fold, predictors, outcome, seed))

    return [row for rows in each_fold(score, range(FOLDS)) for row in rows]


def score_fold(
    villages: Sequence[Village], fold: int, predictors: Mapping[str, Predictor], outcome: str
) -> Iterator[dict[str, Any]]:
    """Hold out every fifth village, and give a row for each of them and each predictor."""
    held_out = villages[fold::FOLDS]
    rest = [village for number, village in enumerate(villages) if number % FOLDS != fold]
    if not held_out or not rest:
        return
    for name, predictor in predictors.items():
        predict = _fit_or_blank(name, predictor, rest, fold)
        for village in held_out:
            scored = scored_in(village, outcome)
            yield {
                "predictor": name,
                "village": village.name,
                "households": int(scored.sum()),
                "log_score": _log_scores(predict(village), village.outcome(outcome))[scored].sum(),
            }


def score_household_fold(
    village: Village, fold: int, predictors: Mapping[str, Predictor], outcome: str, seed: int
) -> Iterator[dict[str, Any]]:
    """Hide the outcomes of a random fifth of a village's non-leaders, who stay in its network.

    All their outcomes are hidden, since take-up and hearing each give the other away. Gives a row
    for each of them and each predictor.
    """
    order = generator(seed, "household folds", village.name).permutation(village.size)
    rows = order[scored_in(village, outcome)[order]][fold::FOLDS]
    if not len(rows):
        return
    hidden = np.isin(np.arange(village.size), rows)
    dates = village.adoption_period
    rest = replace(
        village,
        outcomes={name: values & ~hidden for name, values in village.outcomes.items()},
        unknown={name: ~village.known(name) | hidden for name in village.outcomes},
        adoption_period=None if dates is None else np.where(hidden, 0, dates),
    )
    for name, predictor in predictors.items():
        predict = _fit_or_blank(name, predictor, [rest], fold)
        scores = _log_scores(predict(rest), village.outcome(outcome))
        for row in rows:
            yield {"predictor": name, "household": row, "log_score": scores[row]}


def _fit_or_blank(
    name: str, predictor: Predictor, villages: Sequence[Village], fold: int
) -> Callable[[Village], Floats]:
    """A predictor that cannot be fitted to these villages gives NaN, with a note."""
    try:
        return predictor(villages)
    except EstimationError as error:
        warn(f"prediction, fold {fold + 1}: {name} is left blank: {error}")
        return lambda village: np.full(village.size, np.nan)


def _log_scores(chance: Floats, takes: Bools) -> Floats:
    chance = chance.clip(LEAST_CHANCE, 1 - LEAST_CHANCE)
    return np.log(np.where(takes, chance, 1 - chance))


def write_scores(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    rows = list(rows)
    write_parquet(path, {name: [row[name] for row in rows] for name in COLUMNS})


def scored_in(village: Village, outcome: str) -> Bools:
    """The households whose outcomes are predicted: the non-leaders for whom it is known."""
    return ~village.leader & village.known(outcome)


def chances(
    prepared: PreparedVillage,
    cases: Iterable[tuple[Floats, Mapping[str, Any]]],
    options: SimulationOptions,
    seed: int,
    of_hearing: bool = False,
) -> Floats:
    """Each household's chance of take-up, given the leaders' decisions, averaged over the cases.

    A case is the logit's index with a point of the parameters. One more history is counted, in
    which everyone hears with chance one half, so that no taker has chance 0. With `of_hearing`,
    it is the chance of having heard in time.
    """
    decided = prepared.village.leader & prepared.village.known(options.outcome)
    total, histories = 0.5 * (np.ones(len(decided)) if of_hearing else logistic(prepared.index)), 1
    for number, (index, point) in enumerate(cases):
        given = np.where(decided, np.where(prepared.observed, np.inf, -np.inf), index)
        fresh = on_other_draws(replace(prepared, index=given), seed, "held out", number)
        simulated = simulate_histories(*with_layer_strengths(fresh, point), HISTORIES)
        if of_hearing:
            total += simulated.informed_by(prepared.periods).sum(axis=0)
        elif not prepared.model.decides_by_logit_alone:
            total += simulated.takes.sum(axis=0)
        else:  # The decision's own chance is known, so only hearing is left to simulation.
            total += simulated.informed_by(prepared.periods).sum(axis=0) * logistic(index)
        histories += HISTORIES
    return total / histories
