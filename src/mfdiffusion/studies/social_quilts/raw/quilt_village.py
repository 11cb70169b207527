"""One village of `Raw_csv` as tables, with a count of every record that is dropped or odd."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.importing.formats.text import NUMBER, read_headerless
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.social_quilts.raw import quilts

Columns = dict[str, Array]
Codes = Mapping[str, tuple[float, float]]
MAX_SURVEYED = 3_000
MAX_ID = 10**12


@dataclass(frozen=True, eq=False)
class QuiltVillage:
    """Answers keep their missing codes; `valid` blanks them. `questions` are those asked."""

    name: str
    questions: tuple[str, ...]
    people: Columns
    survey: Columns
    households: Columns
    leaders: Columns
    members: Columns
    nominations: Columns
    quality: Columns


def valid(table: Columns, codes: Codes, column: str) -> Floats:
    low, high = codes[column]
    values = table[column]
    return np.where((values >= low) & (values <= high), values, np.nan)


def read_raw_quilt_village(inventory: Inventory, name: str) -> QuiltVillage:
    reader = _Reader(inventory, name)
    people = reader.table("village", quilts.CENSUS)
    survey = reader.table("survey", quilts.SURVEY)
    households = reader.table("gps", quilts.HOUSEHOLD, by_person=False)
    leaders = reader.table("localleader", quilts.LEADER)
    members = reader.table("bss", quilts.MEMBER)
    if not 3 <= len(survey["person"]) <= MAX_SURVEYED:
        raise InputError(
            f"{inventory.get(quilts.file_name('survey', name))}: has {len(survey['person']):,} "
            f"people of village {name}; from 3 to the limit of {MAX_SURVEYED:,} are needed."
        )
    for part, table in (("survey", survey), ("localleader", leaders), ("bss", members)):
        absent = ~np.isin(table["person"], people["person"])
        reader.odd[part, "person is not in the census", "kept"] += int(absent.sum())
    homeless = ~np.isin(survey["hhid"], households["hhid"])
    reader.odd["survey", "household has no record", "kept"] += int(homeless.sum())
    questions = tuple(q for q in (*quilts.QUESTIONS, *quilts.PRIVATE_QUESTIONS) if reader.has(q))
    nominations = reader.nominations(questions, set(survey["person"]), set(people["person"]))
    counted = sorted((*key, count) for key, count in reader.odd.items() if count)
    quality = _columns(counted, {"file": str, "reason": str, "action": str, "count": int})
    return QuiltVillage(
        name, questions, people, survey, households, leaders, members, nominations, quality
    )


def mean_age_of_heads(inventory: Inventory, name: str) -> float:
    """The mean age of a village's heads of household: the first person of each in the census."""
    people = _Reader(inventory, name).table("village", quilts.CENSUS)
    return float(np.nanmean(valid(people, quilts.CENSUS, "age")[people["person"] % 100 == 1]))


def write_quilt_village(village: QuiltVillage, folder: Path) -> None:
    for table in quilts.TABLES:
        details = {"village": village.name, "questions": village.questions}
        write_parquet(folder / f"{table}.parquet", getattr(village, table), **details)


def read_quilt_villages(files: Iterable[Path]) -> Iterator[QuiltVillage]:
    for folder in dict.fromkeys(file.parent for file in files):
        stored = [read_parquet(folder / f"{table}.parquet") for table in quilts.TABLES]
        details = stored[0].details
        tables = (each.columns for each in stored)
        yield QuiltVillage(details["village"], tuple(details["questions"]), *tables)


class _Reader:
    def __init__(self, inventory: Inventory, village: str) -> None:
        self.inventory, self.village = inventory, village
        self.odd: Counter[tuple[str, str, str]] = Counter()

    def has(self, part: str) -> bool:
        return self.inventory.has(quilts.file_name(part, self.village))

    def table(self, part: str, codes: Codes, by_person: bool = True) -> Columns:
        """One file's columns. Repeats are dropped, unless it may list a person in two roles."""
        ids = {"hhid": int, "person": int} if by_person else {"hhid": int}
        width, kept, seen = len(ids) + len(codes), [], set()
        for row in self._rows(part):
            if not all(value % 1 == 0 and 0 < value < MAX_ID for value in row[: len(ids)]):
                self.odd[part, "no valid id", "dropped"] += 1
                continue
            row += [math.nan] * (width - len(row))
            key = (row[0], 100 * row[0] + row[1]) if by_person else (row[0],)
            if row[0] // 1000 != int(self.village) or math.isnan(key[-1]):
                self.odd[part, "id is not of this village", "dropped"] += 1
            elif key in seen and part not in ("localleader", "bss"):
                self.odd[part, "repeated id", "dropped"] += 1
            else:
                self.odd[part, "repeated id", "kept"] += key in seen
                self.odd[part, "more values than columns", "kept"] += len(row) > width
                kept.append((*key, *row[len(ids) : width]))
                seen.add(key)
        table = _columns(
            sorted(kept, key=lambda row: row[: len(ids)]), ids | dict.fromkeys(codes, float)
        )
        for column in codes:
            unanswered = np.isin(table[column], quilts.NO_ANSWER) & (codes[column] != quilts.ANY)
            unusable = np.isnan(valid(table, codes, column)) & ~np.isnan(table[column])
            self.odd[part, "refusal or 'do not know'", "kept"] += int(unanswered.sum())
            self.odd[part, "code out of range", "kept"] += int((unusable & ~unanswered).sum())
        return table

    def nominations(
        self, questions: Iterable[str], surveyed: set[int], census: set[int]
    ) -> Columns:
        kept: dict[tuple[str, float, float], None] = {}
        for question in questions:
            for source, *targets in self._rows(question):
                if source not in surveyed:
                    self.odd["nominations", "row of someone not surveyed", "dropped"] += 1
                    continue
                for target in (t for t in targets if t != quilts.PADDING and not math.isnan(t)):
                    if target in quilts.NOT_PEOPLE:
                        fault = "names a code, not a person"
                    elif target == source:
                        fault = "names oneself"
                    elif target not in surveyed and target not in census:
                        fault = "names an unknown id"
                    elif (question, source, target) in kept:
                        fault = "names someone twice"
                    else:
                        kept[question, source, target] = None
                        outside = ("nominations", "names someone not surveyed", "not in networks")
                        self.odd[outside] += target not in surveyed
                        continue
                    self.odd["nominations", fault, "dropped"] += 1
        return _columns(sorted(kept), {"question": str, "source": int, "target": int})

    def _rows(self, part: str) -> Iterator[list[float]]:
        if part not in quilts.REQUIRED_PARTS and not self.has(part):
            return
        rows = read_headerless(self.inventory.get(quilts.file_name(part, self.village)))
        for line, cells in zip(rows.lines, rows.cells, strict=True):
            texts = [cell.replace(",", ".") for cell in cells]
            for column, text in enumerate(texts, 1):
                if text and not NUMBER.fullmatch(text):
                    place = f"{rows.file}, line {line}, column {column}"
                    raise InputError(f"{place}: {cells[column - 1]!r} is not a number.")
            yield [float(text or "nan") for text in texts]


def _columns(rows: Iterable[tuple[object, ...]], kinds: Mapping[str, type]) -> Columns:
    values = list(zip(*rows, strict=True)) or [()] * len(kinds)
    return {name: np.array(values[number], kinds[name]) for number, name in enumerate(kinds)}
