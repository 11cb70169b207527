"""Where exhibits go, and what they must say of their data."""

from dataclasses import dataclass
from pathlib import Path

SYNTHETIC_NOTICE = "SYNTHETIC DATA: made up from known parameters, not a result of any study"


@dataclass(frozen=True)
class Destination:
    """`notice` is printed on every exhibit."""

    folder: Path
    synthetic: bool = False
    notice: str = ""

    @property
    def marks(self) -> dict[str, str]:
        """Columns that carry the notices into CSV files."""
        marks = {"data": "synthetic" if self.synthetic else "", "notice": self.notice}
        return {name: text for name, text in marks.items() if text}
