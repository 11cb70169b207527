"""What a column's value labels say of its codes. The labels are the meaning; the codes are not."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.formats.text import NUMBER
from mfdiffusion.villages.names import natural_order

DONT_KNOW = (
    r"do(es)?\s?n.?t (know|remember|recall)|(do(es)? |can ?)not (know|remember|recall)|refus\w*"
    r"|missing|unknown|skip\w*|declined|no (answer|response|data)"
    r"|not (applicable|asked|available|known|stated|sure|answered)"
)
NO_ANSWER_LABEL = re.compile(rf"\b({DONT_KNOW}|dk|n/?a)\b", re.IGNORECASE)
# A cell that holds nothing but such words, as where a survey was exported with its labels.
NO_ANSWER_CELL = re.compile(rf"(i )?({DONT_KNOW})( to (answer|say))?\W*", re.IGNORECASE)
# Codes that questionnaires keep for a missing answer, in any language.
SENTINEL = re.compile(r"-[1-9]|-?(6{2,}|7{2,}|8{2,}|9+[6-9])")
NEGATION = re.compile(r"^[\W\d]*(n|no|f|false)\W*$|\b(no|not|non\w*|never|didn.t)\b", re.IGNORECASE)
YES_OR_NO = re.compile(r"[\W\d]*(yes|no)\W*", re.IGNORECASE)


def labels_in_use(column: Column) -> dict[str, str]:
    if not column.labels:
        return {}
    return {cell: column.labels[cell] for cell in column.texts if cell in column.labels}


def unknown_cells(column: Column) -> list[str]:
    """The cells that are declared to be missing answers, or whose labels say so."""
    if not column.labels and not column.unknown:
        return []
    return [
        cell
        for cell in column.texts
        if cell in column.unknown or (cell in column.labels and _is_no_answer(cell, column))
    ]


def note_cells(sheet: Sheet, name: str, cells: Iterable[str], meaning: str) -> None:
    """Say how many rows of a column hold each of these cells, and what they are read as."""
    column = sheet.columns[name]
    for cell in sorted(cells):
        label = f", labelled {column.labels[cell]!r}," if cell in column.labels else ""
        rows = counted(column.counts[column.texts.index(cell)], "row")
        sheet.note(f"{name} is {cell}{label} in {rows}: read as {meaning}.")


def by_labels(column: Column) -> Column:
    """With each code that has a label replaced by it."""
    labels, unknown = labels_in_use(column), set(column.unknown)
    for code in unknown_cells(column):
        if code in labels:  # Neither alone will do, since it may be another cell's text too.
            unknown.discard(code)
            labels[code] = f"{code}, labelled {labels[code]}"
        unknown.add(labels.get(code, code))
    return replace(column.renamed(labels), labels={}, unknown=frozenset(unknown))


def by_codes(column: Column) -> Column:
    """Without its labels, but for what they say of missing answers."""
    return replace(column, labels={}, unknown=column.unknown | set(unknown_cells(column)))


def as_ids(column: Column) -> Column:
    """A column of ids by their labels, unless two ids would then be one."""
    named = by_labels(column)
    return named if len(named.distinct) == len(column.distinct) else by_codes(column)


def as_values(sheet: Sheet, name: str, levels: bool = True) -> Column:
    """The column as its labels mean it: numbers, 1 and 0 for yes and no, or a category's levels.

    Missing answers become empty. Without `levels`, a category keeps its codes.
    """
    column = sheet.columns[name]
    if not column.labels and not column.unknown:
        return column
    note_cells(sheet, name, unknown_cells(column), "missing")
    column_of_answers = column.renamed(dict.fromkeys(unknown_cells(column), ""))
    bare = replace(column_of_answers, labels={}, unknown=frozenset())
    possible = answer_labels(column)
    used = labels_in_use(column_of_answers)
    if used and all(cell in used for cell in bare.texts if cell):
        # A level that these rows happen to lack must not change what the others mean.
        meaning = _as_numbers(used) or _as_yes_and_no(possible)
        if not meaning and (not levels or all(map(YES_OR_NO.fullmatch, used.values()))):
            meaning = _as_yes_and_no(used)
        if meaning:
            if any(code != meaning[code] for code in used):
                sheet.note(f"{name} is read by its labels, not its codes ({_listed(used)}).")
            return bare.renamed(meaning)
        if levels and len(possible) > 1 and len(set(used.values())) == len(used):
            return replace(bare.renamed(used), categorical=True)
    if used:
        sheet.note(f"{name} is read by its codes, as numbers ({_listed(used)}).")
    return bare


def answer_labels(column: Column) -> dict[str, str]:
    """The labels of all codes that are answers, whether or not a row holds them."""
    return {
        code: label
        for code, label in column.labels.items()
        if code not in column.unknown
        and not NO_ANSWER_LABEL.search(label)
        and not re.fullmatch(r"\.[a-z]", code)
    }


def _is_no_answer(code: str, column: Column) -> bool:
    label = column.labels[code]
    if NO_ANSWER_LABEL.search(label):
        return True
    if not SENTINEL.fullmatch(code) or code.lstrip("-") in label:  # Such as "99 or more".
        return False
    # Beyond either end of the unlabelled quantities, such a code is no quantity.
    unlabelled = (cell for cell in column.texts if cell not in column.labels)
    bare = [float(cell) for cell in unlabelled if NUMBER.fullmatch(cell)]
    return bool(bare) and (float(code) < 0 <= min(bare) or float(code) > max(bare) + 3)


def _as_numbers(labels: Mapping[str, str]) -> dict[str, str]:
    return dict(labels) if all(map(NUMBER.fullmatch, labels.values())) else {}


def _as_yes_and_no(labels: Mapping[str, str]) -> dict[str, str]:
    """1 or 0 for each code, if the labels are yes and no, or a thing and its negation."""
    meaning = {code: "0" if NEGATION.search(label) else "1" for code, label in labels.items()}
    are_yes_or_no = all(map(YES_OR_NO.fullmatch, labels.values()))
    return meaning if are_yes_or_no or sorted(meaning.values()) == ["0", "1"] else {}


def _listed(labels: Mapping[str, str]) -> str:
    shown = [f"{code} is {labels[code]!r}" for code in sorted(labels, key=natural_order)]
    return ", ".join(shown if len(shown) <= 4 else [*shown[:3], "..."])
