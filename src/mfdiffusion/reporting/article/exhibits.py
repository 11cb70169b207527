"""A result folder's tables and figures, made ready to stand in a page."""

import base64
import io
import re
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup
from PIL import Image

from mfdiffusion.core.layout import caption_file
from mfdiffusion.reporting.results import Results

WIDEST, COLOURS = 1_300, 96
# Pixels of a figure's file to each of the page's.
DENSITY = 2


class Exhibit(NamedTuple):
    """A table has a title, a grid and notes; a figure has an image and its width on the page."""

    file: str
    caption: str
    title: Markup = Markup()
    grid: Markup = Markup()
    notes: Markup = Markup()
    rows: int = 0
    image: str = ""
    width: int = 0


def exhibit_names(results: Results) -> list[str]:
    shown = (
        re.fullmatch(r"tables/(\w+)\.html|figures/(\w+)\.png", name)
        for name in sorted(results.files)
    )
    return [match[1] or match[2] for match in shown if match]


def load_exhibit(results: Results, name: str, captioned_as: str) -> Exhibit:
    caption = " ".join(caption_file(captioned_as).read_text(encoding="utf-8").split())
    if (file := f"figures/{name}.png") in results.files:
        image, width = _shrunk(results.folder / file)
        return Exhibit(file, caption, image=image, width=width)
    # Our own page, in which the users' text is escaped already.
    page = (results.folder / "tables" / f"{name}.html").read_text(encoding="utf-8")
    parts = re.search(r"<h2>(.*?)</h2>\n(<table>.*</table>)\n(.*)</html>", page, re.DOTALL)
    assert parts
    title, grid, notes = map(Markup, parts.groups())
    return Exhibit(f"tables/{name}.csv", caption, title, grid, notes, page.count("<tr>") - 1)


def _shrunk(path: Path) -> tuple[str, int]:
    with Image.open(path) as whole:
        image, width = whole.convert("RGB"), whole.width // DENSITY
    image.thumbnail((WIDEST, 4 * WIDEST), Image.Resampling.BILINEAR)
    image, packed = image.quantize(COLOURS, Image.Quantize.FASTOCTREE), io.BytesIO()
    # Each colour is the mean of those near it, which would leave the paper grey.
    image.putpalette([255 if part > 248 else part for part in image.getpalette() or ()])
    image.save(packed, "PNG")
    return "data:image/png;base64," + base64.b64encode(packed.getvalue()).decode(), width
