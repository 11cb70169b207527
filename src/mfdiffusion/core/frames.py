"""Operations on data frames that many tables need."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.core.files import atomic, cell_text


def stack(parts: Mapping[Any, pd.DataFrame], key: str) -> pd.DataFrame:
    """The frames one under another, with their keys as a first column."""
    return pd.concat(parts, names=[key]).reset_index(key).reset_index(drop=True)


def write_frame_as_csv(path: Path, frame: pd.DataFrame) -> None:
    """As `write_csv`, for a frame of millions of rows whose text has few distinct values."""
    guarded = {}
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        guarded[name] = frame[name].map(
            {text: cell_text(text) for text in frame[name].dropna().unique()}
        )
    with atomic(path) as scratch:
        header = list(map(cell_text, frame.columns))
        frame.assign(**guarded).to_csv(scratch, header=header, index=False, lineterminator="\n")
