"""The file of the published values."""

from pathlib import Path

PUBLISHED = (Path(__file__).with_name("values") / "social_quilts.yaml",)
