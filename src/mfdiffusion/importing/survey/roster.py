"""Who is in a survey: the village and the id of each of its rows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, from_values, is_missing, repeated
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import Roster, bare_id, positions
from mfdiffusion.importing.survey.keys import key_name, settle_key
from mfdiffusion.importing.survey.link_tables import LinkTable
from mfdiffusion.importing.survey.nominations import Naming
from mfdiffusion.importing.survey.options import FIRST_POSITION, Options

ONLY_VILLAGE = "1"


def read_roster(
    sheet: Sheet, naming: Naming, link_tables: Sequence[LinkTable], options: Options
) -> Roster:
    """A household for each row, in its order. This settles how every column of ids is spelled."""
    for name in (*options.village, *options.household):
        cells.require_ids(sheet, name)
    ends = [(sheet, end) for end in naming.of_ids]
    listed = [(table.sheet, end) for table in link_tables for end in (table.source, *table.targets)]
    of_ids = ends if options.ends in FIRST_POSITION else ends + listed
    villages = [(each, end.village) for each, end in ends + listed if end.village]
    settle_key(sheet, options.household, [(each, end.parts) for each, end in of_ids])
    names = repeated(ONLY_VILLAGE, len(sheet.rows))
    if options.village:
        names = _villages(sheet, options.village, villages)
    return Roster(
        sheet.file, names.texts, names.codes, _bare_ids(sheet, key_name(options.household))
    )


def _villages(
    sheet: Sheet, key: Sequence[str], others: Sequence[tuple[Sheet, Sequence[str | None]]]
) -> Column:
    """Each row's village, numbered in the order in which they first appear."""
    for at, part in enumerate(key):
        labels = sheet.columns[part].labels
        for other, parts in others:
            # Bare codes there take the survey's labels, so that the villages keep their names.
            if len(parts) == len(key) and (name := parts[at]):
                theirs = other.columns[name]
                if not theirs.labels and not set(theirs.texts) & set(labels.values()):
                    other.columns[name] = replace(theirs, labels=labels)
    settle_key(sheet, key, others)
    for part in key:
        _check_blanks(sheet, part)
    names = _bare_ids(sheet, key_name(key))
    first_rows = np.sort(np.unique(names.codes, return_index=True)[1])
    in_order = from_values(names[row] for row in first_rows)
    return Column(positions(names, in_order.distinct), in_order.distinct)


def _check_blanks(sheet: Sheet, name: str) -> None:
    """A word such as NA or Nan may be a village's name, unless only one row has it."""
    column = sheet.columns[name]
    blanks = list(filter(is_missing, column.texts))
    words = [text for text in blanks if text.isalpha() and column.is_among([text]).sum() > 1]
    sheet.refuse(column.is_among(set(blanks) - set(words)), lambda _: f"{name} is missing.")
    for word in words:
        sheet.note(
            f"{name} is {word!r} in {counted(column.is_among([word]).sum(), 'row')}: read as a "
            "name. If it means that the village is not known, fill it in or take those rows out."
        )


def _bare_ids(sheet: Sheet, name: str) -> Column:
    """With 9 for 9.0, as a column with gaps is often saved."""
    column = sheet.columns[name]
    candidates = column.take(column.matches("[.,e]")).texts
    changed = {text: bare_id(text) for text in candidates if bare_id(text) != text}
    if changed:
        text, rows = next(iter(changed)), counted(column.is_among(changed).sum(), "row")
        sheet.note(f"{name} is read as a whole number in {rows}: {text} as {changed[text]}.")
    return replace(column.renamed(changed), unknown=frozenset())
