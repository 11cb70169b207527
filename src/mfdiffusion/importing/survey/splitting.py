"""Cells that name several households, such as '3 5', 'House 3,House 5' or '[3, 5]'."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.importing.formats.column import Column, from_values
from mfdiffusion.importing.survey.ids import loose
from mfdiffusion.importing.survey.links import names_nobody, says_unknown, shape, shapes

# A list as Python, JSON or R prints it.
BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}|c?\((.*)\)", re.DOTALL)
QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
THOUSANDS = re.compile(r"[0-9]{1,3}([, ][0-9]{3})+")
# These come before the comma, since a name may have one: "Rao, A.; Devi, L."
SEPARATOR = re.compile(r"[;|\n]")
# What people put between the parts of an id that is made of several columns.
BETWEEN_PARTS = re.compile(r"[\s_/:-]+")


class Split(NamedTuple):
    """A column with one id in each cell, and the row that each came from."""

    rows: Array | slice
    ids: Column


class Splitter:
    """Splits cells by what it knows of a survey's ids, so that it never cuts one in two."""

    def __init__(self, ids: Column, have_parts: bool = False) -> None:
        self.ids, self.have_parts = ids, have_parts

    def respelled(self, column: Column) -> Column:
        """For cells of one id each: with 3 5 for 3-5 or 03/05, if ids have several parts."""
        if not self.have_parts:
            return column
        return column.renamed({text: self._by_parts(text) or text for text in column.texts})

    def split(self, column: Column) -> Split:
        unusual = column.take(column.matches("[^0-9]")).texts
        pieces = {text: self._pieces(text, column.unknown) for text in unusual}
        if all(each == [text] for text, each in pieces.items()):
            return Split(slice(None), column)
        by_cell = [pieces.get(text, [text]) for text in column.texts]
        flat = from_values(piece for each in by_cell for piece in each)
        lengths = np.array([len(each) for each in by_cell])
        rows = np.repeat(np.arange(len(column)), lengths[column.codes])
        first_piece = (np.cumsum(lengths) - lengths)[column.codes[rows]]
        within_cell = np.arange(len(rows)) - np.searchsorted(rows, rows)
        ids = replace(flat.take(first_piece + within_cell), unknown=column.unknown)
        return Split(rows, ids)

    def is_remark(self, column: Column) -> Bools:
        """For each row, whether its cell holds an id among other text, so cannot be read."""
        unusual = set(column.take(column.matches("[^0-9]")).texts) - column.unknown
        return column.is_among(list(filter(self._is_remark, unusual)))

    @cached_property
    def _known(self) -> set[str]:
        return set(map(loose, self.ids.texts))

    @cached_property
    def _shapes(self) -> set[str]:
        return shapes(self.ids)

    @cached_property
    def _word_counts(self) -> list[int]:
        return sorted({len(text.split()) for text in self.ids.texts})

    @cached_property
    def _with_commas(self) -> dict[tuple[str, ...], str]:
        """The ids that have commas, by what stands between them."""
        return {_loosely(text.split(",")): text for text in self.ids.texts if "," in text}

    @cached_property
    def _of_parts(self) -> dict[tuple[str, ...], str]:
        return {_loosely(BETWEEN_PARTS.split(text)): text for text in self.ids.texts}

    def _by_parts(self, text: str) -> str | None:
        if self._is_id(text):
            return text
        parts = BETWEEN_PARTS.split(text)
        outsider = " ".join(parts) if self._is_like_an_id(" ".join(parts)) else None
        return self._of_parts.get(_loosely(parts), outsider if all(parts) else None)

    def _is_id(self, text: str) -> bool:
        return loose(text) in self._known

    def _is_like_an_id(self, text: str) -> bool:
        """Whether it has digits and the ids' form, as the id of someone outside the sample has."""
        return shape(text) != "a" and shape(text) in self._shapes

    def _pieces(self, text: str, unknown: Collection[str]) -> list[str]:
        if self._is_id(text) or text in unknown or names_nobody(text) or says_unknown(text):
            return [text]
        if bracketed := BRACKETED.fullmatch(text):
            inside = bracketed[bracketed.lastindex or 0]
            quoted = [single or double for single, double in QUOTED.findall(inside)]
            if quoted and not QUOTED.sub("", inside).strip(", \n"):
                return quoted
            return self._pieces(inside.strip(), unknown)
        if re.fullmatch(r'"[^"]*"([\s,;]+"[^"]*")*', text):
            return re.findall('"([^"]*)"', text)
        if THOUSANDS.fullmatch(text):
            groups = re.split("[, ]", text)
            if self._is_id("".join(groups)) and not all(map(self._is_id, groups)):
                return ["".join(groups)]
        parts = SEPARATOR.split(text)
        if len(parts) == 1 and "," in text:
            if self._with_commas:
                spaced = self._split_at_spaces(text, unknown)
                are_ids = all(map(self._is_id, spaced))
                return spaced if are_ids else self._names_with_commas(text, unknown)
            parts = text.split(",")
        if len(parts) == 1 and self.have_parts:
            if whole := self._by_parts(text):
                return [whole]
            if all(map(BETWEEN_PARTS.search, text.split())):
                parts = text.split()
        if len(parts) == 1:
            return self._split_at_spaces(text, unknown)
        filled = filter(None, map(str.strip, parts))
        return [piece for part in filled for piece in self._pieces(part, unknown)] or [""]

    def _names_with_commas(self, text: str, unknown: Collection[str]) -> list[str]:
        """Part a list such as 'Rao, Asha, Devi, Lata' so that most of it is ids."""
        words = [word.strip() for word in text.split(",") if word.strip()]
        lengths = sorted({1, *map(len, self._with_commas)})

        def name(run: list[str]) -> str:
            return self._with_commas.get(_loosely(run), ", ".join(run))

        # If all ids have as many commas, so has the name of someone outside the sample.
        step, are_alike = lengths[-1], len(self._with_commas) == len(self.ids.texts)
        has_code = any(w in unknown or names_nobody(w) or says_unknown(w) for w in words)
        if are_alike and len(lengths) == 2 and not len(words) % step and not has_code:
            return [name(words[at : at + step]) for at in range(0, len(words), step)] or [""]
        # For the words up to each: how many the best parting leaves over, and its pieces.
        best: list[tuple[int, list[str]]] = [(0, [])]
        for end in range(1, len(words) + 1):
            partings = []
            for length in (each for each in lengths if each <= end):
                piece, (left_over, pieces) = name(words[end - length : end]), best[end - length]
                if length == 1 or self._is_id(piece):
                    partings.append((left_over + (not self._is_id(piece)), [*pieces, piece]))
            best.append(min(partings, key=lambda parting: (parting[0], len(parting[1]))))
        return best[-1][1] or [""]

    def _split_at_spaces(self, text: str, unknown: Collection[str]) -> list[str]:
        """Only if all ids have the same number of words, and each piece is an id or a code."""
        words, (length, *other_lengths) = text.split(), self._word_counts
        if other_lengths or len(words) % length:
            return [text]
        pieces = [" ".join(words[at : at + length]) for at in range(0, len(words), length)]
        tests = (self._is_id, self._is_like_an_id, names_nobody, says_unknown)
        if all(piece in unknown or any(test(piece) for test in tests) for piece in pieces):
            return pieces
        return [text]

    def _is_remark(self, text: str) -> bool:
        if self._is_id(text) or self._is_like_an_id(text) or says_unknown(text):
            return False
        words = text.split()
        runs = [
            " ".join(words[at : at + length])
            for length in self._word_counts
            for at in range(len(words))
        ]
        parts = [*runs, *re.findall(r"\w+", text)]
        return not names_nobody(text) and any(self._is_id(part.strip(".:()")) for part in parts)


def _loosely(parts: list[str]) -> tuple[str, ...]:
    return tuple(loose(part.strip()) for part in parts)
