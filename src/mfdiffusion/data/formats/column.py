"""A column of a user's table, as text. Each distinct cell is held, and later parsed, once."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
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
CODED = pa.dictionary(pa.int32(), pa.string())


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds `distinct[codes[r]]`. `labels` are value labels, by cell.

    `categorical` is for a file that itself says that the cells are levels, and not quantities.
    """

    codes: Array
    distinct: pa.Array
    labels: Mapping[str, str] = field(default_factory=dict)
    categorical: bool = False

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, position: int) -> str:
        return str(self.distinct[int(self.codes[position])].as_py())

    @cached_property
    def texts(self) -> list[str]:
        return list(self.distinct.to_pylist())

    @property
    def counts(self) -> Array:
        return np.bincount(self.codes, minlength=len(self.distinct))

    def cells(self) -> Array:
        return np.array(self.texts, dtype=object)[self.codes]

    def is_empty(self) -> Bools:
        return np.asarray(pc.equal(self.distinct, "").to_numpy(zero_copy_only=False)[self.codes])

    def renamed(self, names: Mapping[str, str]) -> "Column":
        texts = pa.array([names.get(text, text) for text in self.texts], pa.string())
        return replace(_merged(self.codes, texts), categorical=self.categorical)

    def take(self, rows: Array) -> "Column":
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.distinct)) > 0
        renumbered = (np.cumsum(used, dtype=np.int32) - 1)[codes]
        return replace(self, codes=renumbered, distinct=self.distinct.filter(used))


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def column_key(name: Any) -> str:
    return re.sub(r"[\s_-]+", "_", as_text(name).casefold())


def as_text(value: Any) -> str:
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


def from_values(values: Sequence[Any]) -> Column:
    return from_chunks([pa.array(map(as_text, values), pa.string()).dictionary_encode()])


def from_series(series: "pd.Series", labels: Mapping[Any, str] | None = None) -> Column:
    try:
        codes, values = series.factorize()
    except TypeError:  # Lists in the cells.
        codes, values = series.map(str).factorize()
    numbers = np.asarray(values) if values.dtype.kind in "iuf" else None
    if numbers is None:
        texts = pa.array(map(as_text, values.astype(object)), pa.string())
    else:
        whole = (
            numbers.dtype.kind != "f"
            or ((numbers == numbers.round()) & (abs(numbers) < 2**63)).all()
        )
        exact = (
            np.float64 if not whole else np.int64 if numbers.dtype.kind == "f" else numbers.dtype
        )
        texts = pa.array(numbers.astype(exact)).cast(pa.string())
    if (absent := codes < 0).any():
        codes, texts = (
            np.where(absent, len(texts), codes),
            pa.concat_arrays([texts, pa.array([""])]),
        )
    named = {as_text(float(code)): as_text(label) for code, label in (labels or {}).items()}
    column = _merged(codes.astype(np.int32), texts)
    return replace(column, labels=named, categorical=series.dtype.name == "category")


def _merged(codes: Array, texts: pa.Array) -> Column:
    """Cells that differed only in their padding or their form have become the same."""
    merged = texts.dictionary_encode()
    same = len(merged.dictionary) == len(texts)
    return Column(codes if same else merged.indices.to_numpy()[codes], merged.dictionary)
