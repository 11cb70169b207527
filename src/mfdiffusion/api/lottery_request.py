"""The design of a lottery, from the columns that a user names."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import as_text, column_key
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.villages.village import Village

NAMED_BLOCKS = 5


class DesignColumns(NamedTuple):
    """Columns of `households`. Without any, a village is one block, and everyone takes part."""

    block: str | None = None
    eligible: str | None = None
    study: str | None = None

    @property
    def names(self) -> list[str]:
        for role, name in self._asdict().items():
            if name is not None and not (isinstance(name, str) and name.strip()):
                raise ConfigError(f"{role} must be the name of a column, not {name!r}.")
        return list(dict.fromkeys(column_key(name) for name in self if name))


def make_lotteries(villages: Sequence[Village], columns: DesignColumns) -> list[Lottery]:
    for name in columns.names:
        if any(name not in village.traits for village in villages):
            raise InputError(
                f"the households have no column {name!r}. Name it among the covariates when you "
                "import or read them."
            )
    lotteries = []
    for village in villages:
        eligible = _flags(village, columns.eligible)
        block, names = _blocks(village, columns.block, eligible)
        lotteries.append(Lottery(village, block, names, eligible, _flags(village, columns.study)))
    return lotteries


def review_blocks(lotteries: Sequence[Lottery], told_in_blocks: Sequence[Ints]) -> list[str]:
    """Refuse a lottery that leaves nothing to chance, and note the blocks in which it does so."""
    idle, drawn = [], 0
    for lottery, told in zip(lotteries, told_in_blocks, strict=True):
        is_drawn = lottery.is_drawn(told)
        drawn += int(is_drawn.sum())
        for number in np.flatnonzero(~is_drawn & (lottery.block_sizes > 0)):
            name = lottery.block_names[number]
            place = f"village {lottery.village.name!r}" + (f", block {name!r}" if name else "")
            idle.append(f"{place} ({'all' if told[number] else 'none'})")
    if not drawn:
        raise InputError(
            "no block has both told and untold households among its eligible ones, so there is no "
            "lottery. Check who is told, and the columns of blocks and of the eligible."
        )
    if not idle:
        return []
    more = f"; and {len(idle) - NAMED_BLOCKS:,} more" if len(idle) > NAMED_BLOCKS else ""
    return [
        f"all or none of the eligible are told in {counted(len(idle), 'block')}, whose lots "
        f"therefore show nothing: {'; '.join(idle[:NAMED_BLOCKS])}{more}."
    ]


def refuse_households(village: Village, wrong: Bools, cause: str) -> None:
    """Name the first of the `wrong` households, if there is any."""
    if wrong.any():
        household = str(village.households[wrong.argmax()])
        raise InputError(f"village {village.name!r}, household {household!r}: {cause}")


def column_of(village: Village, name: str) -> Array:
    """A column's values, with the numbers for which any two value labels stood."""
    values = village.traits[column_key(name)]
    if codes := village.source.codes.get(column_key(name)):
        return np.array([codes.get(label, np.nan) for label in values], float)
    return values


def _flags(village: Village, name: str | None) -> Bools:
    if name is None:
        return np.ones(village.size, bool)
    values = column_of(village, name)
    if values.dtype == object:
        values = np.select([values == "1", values == "0"], [1, 0], np.nan)
    refuse_households(village, (values != 0) & (values != 1), f"{name} must be 0 or 1.")
    return np.asarray(values == 1)


def _blocks(village: Village, name: str | None, eligible: Bools) -> tuple[Ints, tuple[str, ...]]:
    """Households that are not eligible need no block. Those without one share an effect."""
    if name is None:
        return np.zeros(village.size, np.int64), ("",)
    values = village.traits[column_key(name)]
    is_missing = values == "" if values.dtype == object else np.isnan(values)
    refuse_households(village, is_missing & eligible, f"is eligible, but its {name} is missing.")
    levels, block = np.unique(values, return_inverse=True)
    return block, tuple(map(as_text, levels.tolist()))
