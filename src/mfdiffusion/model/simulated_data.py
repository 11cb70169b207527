"""Simulated histories as tables, and as the data of villages."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Array, Ints
from mfdiffusion.model.simulation import FullHistories
from mfdiffusion.villages.village import HEARD, Village


def households_frame(
    villages: Sequence[Village], histories: Sequence[FullHistories]
) -> pd.DataFrame:
    """A row for each draw, village and household, in that order."""
    draws = len(histories[0].period)
    names = np.array([village.name for village in villages], object)
    ids = np.concatenate([village.households for village in villages])
    period = _joined([each.period for each in histories]).astype(np.int64)
    # The row -1, of those whom nobody told, finds the None after a village's last id.
    tellers = [
        np.array([*village.households.tolist(), None], object)[each.told_by]
        for village, each in zip(villages, histories, strict=True)
    ]
    return pd.DataFrame(
        {
            "draw": np.arange(draws).repeat(len(ids)),
            "village": np.tile(names.repeat([village.size for village in villages]), draws),
            "household": np.tile(ids, draws),
            "heard": period > 0,
            "adopted": _joined([each.adopted for each in histories]),
            "period": pd.arrays.IntegerArray(period, period == 0),
            "told_by": pd.Series(_joined(tellers), dtype=object),
        }
    )


def spread_curves(histories: Sequence[FullHistories], periods: int) -> pd.DataFrame:
    """By period, the shares of all households that have heard and that have adopted."""
    heard_in = np.hstack([each.period for each in histories])
    adopted_in = heard_in * np.hstack([each.adopted for each in histories])
    columns: dict[str, Array] = {"period": np.arange(1, periods + 1)}
    for name, dates in (("heard", heard_in), ("adopted", adopted_in)):
        new: Ints = np.array([np.bincount(row, minlength=periods + 1)[1:] for row in dates])
        shares = new.cumsum(axis=1) / dates.shape[1]
        low, high = np.quantile(shares, [0.025, 0.975], axis=0)
        columns |= {name: shares.mean(axis=0), f"{name}_low": low, f"{name}_high": high}
    return pd.DataFrame(columns)


def with_history(
    villages: Sequence[Village],
    histories: Sequence[FullHistories],
    draw: int,
    dates: bool,
    note: str,
) -> list[Village]:
    """The villages with that draw's take-up in place of their own. `note` goes to their source.

    Any households that were asked who heard now answer for that draw.
    """
    sources = {v.source: replace(v.source, notes=(*v.source.notes, note)) for v in villages}
    return [
        replace(
            village,
            outcomes=village.outcomes
            | {"adopted": each.adopted[draw].copy()}
            | _answers(village, each.period[draw]),
            unknown={name: rows for name, rows in village.unknown.items() if name != "adopted"},
            adoption_period=(each.period[draw] * each.adopted[draw]).astype(np.int64)
            if dates
            else None,
            source=sources[village.source],
            why_incomplete="",
        )
        for village, each in zip(villages, histories, strict=True)
    ]


def _answers(village: Village, period: Array) -> dict[str, Array]:
    return {HEARD: (period > 0) & village.known(HEARD)} if HEARD in village.outcomes else {}


def _joined(by_village: Sequence[Array]) -> Array:
    return np.hstack(by_village).ravel()
