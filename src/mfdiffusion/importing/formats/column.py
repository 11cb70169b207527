"""One column of a user's table, with all that its file says about it."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array, Bools

if TYPE_CHECKING:  # pandas is loaded only for the formats that need it.
    import pandas as pd

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
MISSING = frozenset(["", ".", "-", "na", "n/a", "#n/a", "nan", "null", "none", "<na>"])
# By the bytes of a float, the whole number from which it begins to round them.
EXACT_BELOW = {2: 2**11, 4: 2**24, 8: 2**53}
CODED = pa.dictionary(pa.int32(), pa.string())


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds the text `distinct[codes[r]]`, so that each distinct cell is parsed only once.

    Numbers are held exactly, and dates in ISO form. The other fields are what the file declares:
    `labels` are value labels, by cell; `unknown` are the cells that stand for a missing answer;
    `categorical` says that the cells are levels, and not quantities; and `unreadable` names what
    the column is, if it is nothing that can be read. If it was stored as floats, whole numbers are
    sure to be exact only below `exact_below`.
    """

    codes: Array
    distinct: pa.Array
    labels: Mapping[str, str] = field(default_factory=dict)
    unknown: frozenset[str] = frozenset()
    categorical: bool = False
    unreadable: str = ""
    exact_below: int | None = None

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, position: int) -> str:
        return str(self.distinct[int(self.codes[position])].as_py())

    @cached_property
    def texts(self) -> list[str]:
        return list(self.distinct.to_pylist())

    @cached_property
    def counts(self) -> Array:
        """How many rows hold each distinct cell."""
        return np.bincount(self.codes, minlength=len(self.distinct))

    def cells(self) -> Array:
        return np.array(self.texts, dtype=object)[self.codes]

    def is_empty(self) -> Bools:
        return self.is_among([""])

    def is_among(self, texts: Collection[str]) -> Bools:
        """For each row, whether its cell is one of these."""
        return self._by_row(pc.is_in(self.distinct, pa.array(list(texts), pa.string())))

    def matches(self, pattern: str) -> Bools:
        """For each row, whether the regular expression is found in its cell."""
        return self._by_row(pc.match_substring_regex(self.distinct, pattern))

    def renamed(self, names: Mapping[str, str]) -> "Column":
        """With some cells replaced by others."""
        if not names:
            return self
        texts = pa.array([names.get(text, text) for text in self.texts], pa.string())
        merged = _merged(self.codes, texts)
        return replace(self, codes=merged.codes, distinct=merged.distinct)

    def take(self, rows: Array) -> "Column":
        """The rows that a mask marks, or those of a list in its order."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.distinct)) > 0
        renumbered = (np.cumsum(used, dtype=np.int32) - 1)[codes]
        return replace(self, codes=renumbered, distinct=self.distinct.filter(used))

    def _by_row(self, of_distinct: pa.Array) -> Bools:
        return np.asarray(of_distinct.to_numpy(zero_copy_only=False)[self.codes])


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or is how some program writes an empty one."""
    return cell.casefold() in MISSING


def column_key(name: Any) -> str:
    """A column's name without regard to case, spaces, dashes and underscores."""
    return re.sub(r"[\s_-]+", "_", as_text(name).casefold())


def as_text(value: Any) -> str:
    """A value as a cell: trimmed, in one Unicode form, and 9 for 9.0."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = str(value)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(INVISIBLE).replace("\xa0", " ")
    return text.strip()


def from_chunks(chunks: Sequence[pa.DictionaryArray]) -> Column:
    whole = pa.chunked_array(chunks, CODED).unify_dictionaries().combine_chunks()
    # Fixed-width exports pad with NUL.
    texts = pc.utf8_trim_whitespace(pc.utf8_rtrim(whole.dictionary, "\0"))
    if pc.all(pc.string_is_ascii(texts)).as_py() is False:
        texts = pa.array(map(as_text, texts.to_pylist()), pa.string())
    return _merged(whole.indices.to_numpy(), texts)


def from_values(values: Iterable[Any]) -> Column:
    return from_chunks([pa.array(map(as_text, values), pa.string()).dictionary_encode()])


def from_series(series: "pd.Series") -> Column:
    try:
        codes, values = series.factorize()
    except TypeError:  # Lists in the cells.
        codes, values = series.map(_joined, na_action="ignore").factorize()
    if values.dtype.kind in "iuf":
        texts = _numbers_as_text(np.asarray(values))
    else:
        texts = pa.array(map(as_text, values.astype(object)), pa.string())
    if (codes < 0).any():
        codes = np.where(codes < 0, len(texts), codes)
        texts = pa.concat_arrays([texts, pa.array([""])])
    column = _merged(codes.astype(np.int32), texts)
    float_bytes = getattr(series.dtype, "itemsize", 8) if series.dtype.kind == "f" else 0
    exact_below = EXACT_BELOW.get(float_bytes)
    return replace(column, categorical=series.dtype.name == "category", exact_below=exact_below)


def stacked(columns: Sequence[Column]) -> Column:
    """One column below another. They must have the same value labels."""
    if len(columns) == 1:
        return columns[0]
    whole = from_chunks([pa.DictionaryArray.from_arrays(c.codes, c.distinct) for c in columns])
    unknown = frozenset(cell for column in columns for cell in column.unknown)
    return replace(columns[0], codes=whole.codes, distinct=whole.distinct, unknown=unknown)


def repeated(text: str, rows: int) -> Column:
    """A column with the same cell in every row."""
    return Column(np.zeros(rows, np.int32), pa.array([text] if rows else [], pa.string()))


def _joined(cell: Any) -> str:
    if isinstance(cell, list | tuple | set | np.ndarray):
        return "; ".join(map(as_text, cell))
    return as_text(cell)


def _numbers_as_text(numbers: Array) -> pa.Array:
    if numbers.dtype.kind == "f":
        all_whole = ((numbers == numbers.round()) & (abs(numbers) < 2**63)).all()
        numbers = numbers.astype(np.int64 if all_whole else np.float64)
    return pa.array(numbers).cast(pa.string())


def _merged(codes: Array, texts: pa.Array) -> Column:
    """A column in which equal `texts` share one code."""
    merged = texts.dictionary_encode()
    if len(merged.dictionary) < len(texts):
        codes = merged.indices.to_numpy()[codes]
    return Column(codes, merged.dictionary)
