"""Who names whom, from a survey's own columns: cells of ids, or a tick box for each household."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, as_text, column_key, from_values
from mfdiffusion.importing.formats.headings import matching
from mfdiffusion.importing.formats.labels import by_labels
from mfdiffusion.importing.formats.sheet import Sheet, require_columns
from mfdiffusion.importing.survey.checks import Doubt
from mfdiffusion.importing.survey.end_villages import find_elsewhere
from mfdiffusion.importing.survey.ids import Roster, bare_id, loose
from mfdiffusion.importing.survey.keys import End
from mfdiffusion.importing.survey.links import Nominations
from mfdiffusion.importing.survey.options import Options
from mfdiffusion.importing.survey.splitting import Splitter
from mfdiffusion.importing.survey.weights import LinkValues, in_one_layer

# A question's name and then a household's id, as Kobo, ODK and REDCap head a tick box.
TICK_BOX = re.compile(r"(.+)/([^/]+)|(.+?)___(.+)")
# The same in REDCap's export with labels.
CHOICE = re.compile(r"(.*?)\s*\(choice=\s*('?)(.+?)\2\s*\)", re.IGNORECASE | re.DOTALL)
TICKS = cells.FLAGS | {"checked": True, "unchecked": False, "selected": True, "not selected": False}
TICKS |= {"x": True}


class Naming(NamedTuple):
    """The columns that hold ids; and the tick boxes, each with the id that it stands for.

    `layers` has the layer of every one of them, or is empty.
    """

    of_ids: list[End]
    tick_boxes: dict[str, str]
    layers: dict[str, str]


def matching_columns(file: str, names: Sequence[str], patterns: Iterable[str]) -> list[str]:
    """The names that fit any of the patterns. Each pattern must fit one."""
    found = []
    for pattern in patterns:
        matched = matching(names, pattern)
        if not matched:
            require_columns(file, names, [column_key(pattern)])
        found += matched
    return list(dict.fromkeys(found))


def sort_columns(
    sheet: Sheet,
    headings: Mapping[str, str],
    targets: Sequence[End],
    tick_boxes: Sequence[str],
    options: Options,
) -> Naming:
    """Tell tick boxes from columns of ids. `headings` has each column's name as it was written.

    The `tick_boxes` are those that the user names as such.
    """
    nominations = [part for end in targets for part in end.parts]
    boxes = {
        name: _id_in_heading(sheet, headings[name], pattern)
        for pattern in reversed(options.tick_boxes)
        for name in matching(tick_boxes, pattern)
    }
    questions: dict[str, dict[str, str]] = defaultdict(dict)
    for name in nominations:
        if choice := CHOICE.fullmatch(headings[name]):
            questions[choice[1]][name] = choice[3]
        elif match := TICK_BOX.fullmatch(headings[name]):
            questions[match[1] or match[3]][name] = match[2] or match[4]
    for question in questions.values():
        # Kobo also puts a group's name and a slash before each of its questions.
        if all(_holds_only_ticks(sheet.columns[name]) for name in question):
            boxes = question | boxes
    of_ids = [name for name in nominations if name not in boxes]
    _refuse_unmarked_boxes(sheet, of_ids)
    boxes = {name: boxes[name] for name in (*nominations, *tick_boxes) if name in boxes}
    layers = _layers(sheet, [*of_ids, *boxes], options.layer_columns)
    return Naming([end for end in targets if end.parts[0] not in boxes], boxes, layers)


def read_nominations(
    sheet: Sheet, naming: Naming, roster: Roster, splitter: Splitter, options: Options
) -> tuple[list[Nominations], list[Doubt]]:
    """The nominations of each column of ids, and then of each layer's tick boxes.

    The `roster` has a row for each of the sheet's, so a household may be in several.
    """
    found, doubts = [], []
    if names := [end.name for end in naming.of_ids]:
        sheet.note(f"nominations are read from {', '.join(names)}.")
        _check_id_0(sheet, names, roster)
    for end in naming.of_ids:
        elsewhere = find_elsewhere(sheet, end, [sheet.columns[name] for name in options.village])
        column, remarks = split_targets(
            sheet, end.name, roster.village, roster.household, splitter, elsewhere
        )
        found.append(_in_layer(column, naming.layers.get(end.parts[0])))
        doubts += remarks
    by_layer: dict[str | None, dict[str, str]] = defaultdict(dict)
    for name, box in naming.tick_boxes.items():
        by_layer[naming.layers.get(name)][name] = box
    found += [
        _in_layer(_ticked(sheet, boxes, roster, splitter), layer)
        for layer, boxes in by_layer.items()
    ]
    return found, doubts


def split_targets(
    sheet: Sheet,
    name: str,
    village: Array,
    source: Column,
    splitter: Splitter,
    elsewhere: Bools | None,
) -> tuple[Nominations, list[Doubt]]:
    """One nomination for each id in the column's cells; and a doubt if a cell cannot be read.

    `elsewhere` marks the rows whose targets are said to be in another village.
    """
    rows, target = splitter.split(sheet.columns[name])
    if not isinstance(rows, slice):
        village, source = village[rows], source.take(rows)
    nominations = Nominations(
        sheet, name, village, source, target, rows, None if elsewhere is None else elsewhere[rows]
    )
    in_source, in_target = splitter.is_remark(source), splitter.is_remark(target)
    is_unread = in_source | in_target
    if not is_unread.any():
        return nominations, []
    first, positions = int(is_unread.argmax()), np.arange(len(sheet.rows))[rows]
    cell = source[first] if in_source[first] else sheet.columns[name][positions[first]]
    finding = (
        f"an id is among other text in {counted(len(set(positions[is_unread])), 'row')}, such as "
        f"{cell!r} in row {sheet.rows[positions[first]]} of {sheet.file}"
    )
    cause = "Such text names nobody. Where an id is meant, leave only the id in its cell."
    return nominations, [Doubt("remarks", finding, cause)]


def _layers(
    sheet: Sheet, names: Sequence[str], patterns: Sequence[tuple[str, str]]
) -> dict[str, str]:
    """The layer of each of these columns, by the layers' patterns."""
    layers = {}
    fitting = [(layer, set(matching(names, pattern))) for layer, pattern in patterns]
    for name in names if patterns else ():
        found = sorted({layer for layer, columns in fitting if name in columns})
        if len(found) != 1:
            which = " and ".join(map(repr, found)) or "none"
            raise InputError(
                f"{sheet.file}: {name} must be in one layer of --layer-columns, but is in {which}."
            )
        layers[name] = found[0]
    for layer in dict(patterns):
        columns = [name for name in layers if layers[name] == layer]
        if not columns:
            raise InputError(f"{sheet.file}: the layer {layer!r} has no column of nominations.")
        sheet.note(f"the layer {layer!r} is read from {', '.join(columns)[:200]}.")
    return layers


def _in_layer(nominations: Nominations, layer: str | None) -> Nominations:
    if layer is None:
        return nominations
    values = LinkValues(layer=in_one_layer(layer, len(nominations.source)))
    return replace(nominations, values=values)


def _holds_only_ticks(column: Column) -> bool:
    answers = _as_answers(column)
    return all(
        bare_id(text).casefold() in TICKS or cells.is_no_number(text) or text in answers.unknown
        for text in answers.texts
    )


def _as_answers(column: Column) -> Column:
    """By its labels if they are ticks. Others, such as a household's name, leave the codes be."""
    has_ticks = any(label.casefold() in TICKS for label in column.labels.values())
    return by_labels(column) if has_ticks else column


def _id_in_heading(sheet: Sheet, heading: str, pattern: str) -> str:
    """REDCap's choice; or what is left of the heading without the text that the pattern spells."""
    if choice := CHOICE.fullmatch(heading):
        return choice[3]
    key, typed = column_key(heading), column_key(pattern)
    stem = next(key[:at] for at in range(len(key), -1, -1) if typed.startswith(key[:at]))
    # A key drops a space at its end, so 'Friend ' would not be found as the stem friend_.
    joined = re.sub(r"\s(?![\s-])", "_", heading)
    start = next(at for at in range(len(heading) + 1) if column_key(joined[:at]) == stem)
    ending = typed.rpartition("*")[2]
    ends = (at for at in range(start, len(heading)) if column_key(joined[at:]) == ending)
    end = next(ends, None) if re.match(r"[\W_]", ending) else None
    if name := heading[start:end].strip("_/.:[]() "):
        return name
    raise InputError(
        f"{sheet.file}: the name of the tick box {heading} does not end in an id. Give "
        "--tick-boxes as the start of the names and a star, such as 'friend_*'."
    )


def _refuse_unmarked_boxes(sheet: Sheet, names: Sequence[str]) -> None:
    """Read as ids, their ticks would all name household 1."""
    questions = defaultdict(list)
    for name in names:
        questions[name.rstrip("0123456789")].append(name)
    for stem, members in questions.items():
        columns = [sheet.columns[name] for name in members]
        if len(members) > 2 and all(map(_holds_only_ticks, columns)):
            ticked = sum(bool(_ticks(column).any()) for column in columns)
            if ticked > 1:
                raise InputError(
                    f"{sheet.file}: {members[0]} to {members[-1]} hold only 0 and 1, so are tick "
                    "boxes and not ids. If each name ends in a household's id, pass --tick-boxes "
                    f"'{stem}*' in place of --nominations."
                )


def _ticks(column: Column) -> Array:
    answers = _as_answers(column)
    ticks = [text for text in answers.texts if TICKS.get(bare_id(text).casefold())]
    return answers.is_among(set(ticks) - answers.unknown)


def _ticked(
    sheet: Sheet, boxes: Mapping[str, str], roster: Roster, splitter: Splitter
) -> Nominations:
    # REDCap spells an id in small letters, with _ for a dash; so -99 becomes _99.
    spelled = {column_key(text): text for text in roster.household.texts}
    exact = set(roster.household.texts)
    rows, targets = [], []
    for name, box in boxes.items():
        if not _holds_only_ticks(sheet.columns[name]):
            raise InputError(f"{sheet.file}: {name} is no tick box: it holds more than 0 and 1.")
        rows.append(np.flatnonzero(_ticks(sheet.columns[name])))
        target = box if box in exact else spelled.get(column_key(box), re.sub("^_", "-", box))
        targets += [as_text(target)] * len(rows[-1])
    keys = list(boxes)
    names = f"{keys[0]} to {keys[-1]}"
    sheet.note(f"{names} are read as tick boxes, each for the id in its name.")
    who = np.concatenate(rows)
    unknown = frozenset(code for name in boxes for code in sheet.columns[name].unknown)
    target_column = replace(splitter.respelled(from_values(targets)), unknown=unknown)
    source = roster.household.take(who)
    return Nominations(sheet, names, roster.village[who], source, target_column, who)


def _check_id_0(sheet: Sheet, names: Sequence[str], roster: Roster) -> None:
    """0 mostly means nobody. Where it is someone's id, it names them, unless a row has it twice."""
    if not roster.household.matches("^0+$").any():
        return
    zeros = np.zeros(len(sheet.rows), int)
    for name in names:
        column = sheet.columns[name]
        zeros += column.is_among({t for t in column.texts if loose(t) == "0"} - column.unknown)
    sheet.refuse(
        zeros > 1,
        lambda _: (
            "names 0 twice, so it may mean nobody; but someone has the id 0. Leave such cells "
            "blank."
        ),
    )
    sheet.note(
        f"someone has the id 0, so {counted(zeros.sum(), 'nomination')} of 0 count as naming them."
    )
