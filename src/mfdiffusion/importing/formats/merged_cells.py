"""A sheet's merged cells. The file keeps the value in the first, and it holds for them all."""

import io
import zipfile
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring

from mfdiffusion.importing.formats.column import as_text

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
Rows = list[list[Any]]


class Merged(NamedTuple):
    """Its rows and columns, which count from 0."""

    rows: range
    columns: range


def merged_in_excel(sheet: Any) -> list[Merged]:
    """Of one of calamine's sheets."""
    return [
        Merged(range(top, bottom + 1), range(left, right + 1))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
    ]


def merged_in_open_document(content: bytes) -> dict[str, list[Merged]]:
    """By sheet, since calamine does not tell them. A workbook of another format gives none."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        markup = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b"-spanned" not in markup or b"<!ENTITY" in markup:
        return {}
    tables = fromstring(markup).iter(f"{TABLE}table")
    return {table.get(f"{TABLE}name", ""): _spans(table) for table in tables}


def fill_merged(rows: Rows, merged: Sequence[Merged]) -> None:
    """Give each cell the value that covers it. A caption across the whole table stays as it is."""
    if not merged:
        return
    used = [at for at, cells in enumerate(zip(*rows, strict=True)) if set(cells) != {""}]
    for span in merged:
        top, left = span.rows.start, span.columns.start
        is_caption = len(used) > 1 and used[0] in span.columns and used[-1] in span.columns
        if top < len(rows) and left < len(rows[top]) and not is_caption:
            for cells in rows[top : span.rows.stop]:
                for column in range(left, min(span.columns.stop, len(cells))):
                    cells[column] = rows[top][left]


def header_rows(start: int, merged: Sequence[Merged]) -> range:
    """The rows of a header that was found in this one: more, if some headings are merged down."""
    spans = [range(start, start + 1), *(span.rows for span in merged if start in span.rows)]
    return range(min(span.start for span in spans), max(span.stop for span in spans))


def headings(columns: Sequence[Sequence[Any]], is_shared: Sequence[bool]) -> list[str]:
    """Each column's heading, from its cells in the header.

    Where one `is_shared` by several columns, each has its own below it, or else is numbered.
    """
    stacks = [list(dict.fromkeys(filter(None, map(as_text, cells)))) or [""] for cells in columns]
    lowest = Counter(stack[-1] for stack in stacks)
    names = [
        stack[-1] if lowest[stack[-1]] == 1 and not stack[-1].isdecimal() else " ".join(stack)
        for stack in stacks
    ]
    counts, seen = Counter(names), Counter[str]()
    for at, name in enumerate(names):
        if name and is_shared[at] and counts[name] > 1:
            seen[name] += 1
            names[at] = f"{name} {seen[name]}"
    return names


def _spans(table: Element) -> list[Merged]:
    def count(element: Element, what: str) -> int:
        return int(element.get(f"{TABLE}number-{what}", "1"))

    merged, top = [], 0
    for row in table.iter(f"{TABLE}table-row"):
        left = 0
        for cell in row:
            height, width = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            if height * width > 1:
                merged.append(Merged(range(top, top + height), range(left, left + width)))
            left += count(cell, "columns-repeated")
        top += count(row, "rows-repeated")
    return merged
