"""What a column's value labels say of its codes."""

import re
from collections.abc import Mapping
from dataclasses import replace

from mfdiffusion.data.formats.column import Column
from mfdiffusion.data.formats.sheet import Sheet, counted
from mfdiffusion.data.formats.text import NUMBER

NO_ANSWER = re.compile(
    r"\b(do(es)?\s?n.?t know|do(es)? not know|dk|refus\w*|missing|unknown|skip\w*|n/?a|declined"
    r"|no (answer|response|data)|not (applicable|asked|available|known|stated|sure|answered))\b",
    re.IGNORECASE,
)
# Codes that questionnaires keep for a missing answer, in any language.
SENTINEL = re.compile(r"-[1-9]|-?(6{2,}|7{2,}|8{2,}|9+[6-9])")
NEGATION = re.compile(r"^[\W\d]*(n|no|f|false)\W*$|\b(no|not|non\w*|never|didn.t)\b", re.IGNORECASE)


def labels_in_use(column: Column) -> dict[str, str]:
    return {cell: column.labels[cell] for cell in column.texts if cell in column.labels}


def as_ids(column: Column) -> Column:
    """By their labels, unless two ids would then be one."""
    named = column.renamed(labels_in_use(column)) if column.labels else column
    return named if len(named.distinct) == len(column.distinct) else column


def as_values(sheet: Sheet, name: str, levels: bool = True) -> Column:
    """The column as its labels mean it: answers, numbers, missing values or, if it may, levels."""
    column = sheet.columns[name]
    if not column.labels:
        return column
    labels, counts = labels_in_use(column), dict(zip(column.texts, column.counts, strict=True))
    absent = {code: "" for code in labels if _is_no_answer(code, labels, column)}
    for code in absent:
        rows = counted(counts[code], "row")
        sheet.note(f"{name} is {code}, labelled {labels.pop(code)!r}, in {rows}: read as missing.")
    answers = [cell for cell in column.texts if cell and cell not in absent]
    if labels and len(labels) == len(answers):
        if meaning := _as_numbers(labels) or _as_yes_and_no(labels):
            if any(code != value for code, value in meaning.items()):
                sheet.note(f"{name} is read by its labels, not its codes ({_listed(labels)}).")
            return column.renamed(absent | meaning)
        if levels and len(set(labels.values())) == len(labels) > 2:
            return replace(column.renamed(absent | labels), categorical=True)
    if labels:
        sheet.note(f"{name} is read by its codes, as numbers ({_listed(labels)}).")
    return column.renamed(absent)


def _is_no_answer(code: str, labels: Mapping[str, str], column: Column) -> bool:
    if NO_ANSWER.search(labels[code]):
        return True
    # Among unlabelled quantities, such a code at either end is no quantity, unless "99 or more".
    plain = [float(cell) for cell in column.texts if cell not in labels and NUMBER.fullmatch(cell)]
    if not plain or not SENTINEL.fullmatch(code) or code.lstrip("-") in labels[code]:
        return False
    return float(code) < 0 <= min(plain) or float(code) > max(plain) + 3


def _as_numbers(labels: Mapping[str, str]) -> dict[str, str]:
    return dict(labels) if all(map(NUMBER.fullmatch, labels.values())) else {}


def _as_yes_and_no(labels: Mapping[str, str]) -> dict[str, str]:
    meaning = {code: "0" if NEGATION.search(label) else "1" for code, label in labels.items()}
    plain = all(
        re.fullmatch(r"[\W\d]*(yes|no)\W*", label, re.IGNORECASE) for label in labels.values()
    )
    return meaning if plain or sorted(meaning.values()) == ["0", "1"] else {}


def _listed(labels: Mapping[str, str]) -> str:
    shown = [f"{code} is {labels[code]!r}" for code in sorted(labels, key=float)]
    return ", ".join(shown if len(shown) <= 4 else [*shown[:3], "..."])
