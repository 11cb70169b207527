"""A data frame operation that many tables need."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def stack(parts: Mapping[Any, pd.DataFrame], key: str) -> pd.DataFrame:
    """The frames one under another, with their keys as a first column."""
    return pd.concat(parts, names=[key]).reset_index(key).reset_index(drop=True)
