"""A synthetic survey in the layout of `Raw_csv`, with some of its keying errors."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.studies.common import design
from mfdiffusion.studies.common.archive import delimited
from mfdiffusion.studies.social_quilts.raw import quilts

Rows = list[list[Any]]
NAMES_A_ROW = 8
# Favors run within circles of neighbours: the source of the support that the target measures.
CIRCLE, NAMED_IN_CIRCLE, NAMED_OUTSIDE = 5, 0.17, 0.5


def raw_files(seed: int, private: bool = False) -> dict[str, bytes]:
    """Every file of the survey, by its path in the archive.

    `private` adds what our copy of the data lacks: GPS, and the tv and coworker layers.
    """
    files = {design.SURVEY_MARKER: b"Made up by mfdiffusion.\n"}
    for village in (*design.SAMPLE, *design.WITHOUT_LENDER):
        line_end = "\r" if int(village) % 2 else "\r\n"
        for part, rows in _tables(village, generator(seed, "synthetic survey", village), private):
            files[quilts.LAYOUT.format(part=part, village=village)] = delimited(rows, ",", line_end)
    return files


def _tables(village: str, rng: np.random.Generator, private: bool) -> Iterator[tuple[str, Rows]]:
    """Each of one village's files, as its part of the name and its rows."""
    homes = 1000 * int(village) + np.arange(1, rng.integers(90, 150))
    places = rng.random((len(homes), 2))
    census: Rows = []
    for home in homes:
        for number in range(1, rng.integers(3, 8)):
            age = rng.integers(20, 70) if number < 4 else rng.integers(20)
            gender = number if number < 3 else rng.integers(1, 3)  # The head, then his wife.
            census.append([home, number, gender, age])
    visited = set(homes[rng.random(len(homes)) < 0.55])
    surveyed = [row for row in census if row[0] in visited and row[1] < 4 and rng.random() < 0.85]
    yield "village", census
    yield "survey", [[home, number, age, *_answers(rng)] for home, number, _, age in surveyed]
    gps = places.round(4) if private else np.full(places.shape, "")
    amenities = rng.integers([1, 0, 1, 1], [6, 3, 4, 4], (len(homes), 4))
    yield "gps", [[home, *gps[n], *amenities[n]] for n, home in enumerate(homes)]
    leaders = [[f"{row[0]:05}", "01", *[""] * rng.integers(8), 1] for row in census[::97]]
    yield "localleader", leaders
    if village in design.SAMPLE:
        women = [row for row in census if row[1] == 2 and rng.random() < 0.25]
        yield "bss", [[*row[:2], n // 5 * 5 + 1, n // 5 * 5 + 5] for n, row in enumerate(women)]
    people = np.array([100 * home + number for home, number, *_ in surveyed])
    everyone = np.array([100 * home + number for home, number, *_ in census])
    circles = _circles(places[people // 100 - homes[0]], rng)
    for question in (*quilts.QUESTIONS, *(quilts.PRIVATE_QUESTIONS if private else ())):
        yield question, _nominations(people, circles, everyone, rng)


def _answers(rng: np.random.Generator) -> list[int]:
    """The survey's columns after age. Some rows stop early, as in the real files."""
    education = quilts.NO_EDUCATION if rng.random() < 0.4 else rng.integers(1, 15)
    caste = -999 if rng.random() < 0.01 else rng.integers(1, 5)
    rest = rng.integers(1, 3, rng.choice([1, 4, 10])).tolist()
    return [int(education), int(rng.integers(1, 3)), int(caste), int(rng.integers(1, 6)), *rest]


def _circles(places: Floats, rng: np.random.Generator) -> Ints:
    """For each person, the number of a small circle of people who live near each other."""
    along_the_road = np.argsort(places[:, 0] + rng.normal(0, 0.1, len(places)))
    return np.argsort(along_the_road) // CIRCLE


def _nominations(people: Ints, circles: Ints, everyone: Ints, rng: np.random.Generator) -> Rows:
    """One question's rows: a person, then those named, mostly from the same circle."""
    size = len(people)
    close = (circles[:, None] == circles) & (rng.random((size, size)) < NAMED_IN_CIRCLE)
    np.fill_diagonal(close, False)
    others = np.split(rng.choice(everyone, 3 * size), size)
    counts, coded = rng.binomial(3, NAMED_OUTSIDE, size), rng.random(size) < 0.02
    rows = []
    for n, person in enumerate(people):
        names = [*people[close[n]], *others[n][: counts[n]]]
        if coded[n]:
            names.append(quilts.NOT_PEOPLE[0])
        rows.append([person, *names, *[quilts.PADDING] * (NAMES_A_ROW - len(names))])
    return rows
