"""Where data comes from: a folder on disk, or a download."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Origin:
    """`kind` is karnataka, synthetic (in the same layout) or own."""

    kind: str
    folder: Path
    encoding: str | None = None
    covariates: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Download:
    """A public zip. If it is `optional_for` some study, a failure leaves only that study out."""

    name: str
    urls: tuple[str, ...]
    checksum: str | None
    landing_page: str
    optional_for: str = ""
