"""Pajek's networks (.net), alone or in a project (.paj)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.graphs import Link, both_ways, links_grid
from mfdiffusion.importing.formats.grid import Grid, Wanted
from mfdiffusion.importing.formats.text import NUMBER, as_utf8
from mfdiffusion.importing.inventory import RawFile

RELATION = "relation"
OF_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
# A project's other objects. Each has a *Vertices of its own, with values and not labels.
OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
# Such as *Vertices 12, or *Arcs :2 "kin".
HEADING = re.compile(r"\*\s*([a-zA-Z]*)\s*(?::\s*(\d+))?\s*(.*)")
WORD = re.compile(r'"([^"]*)"|(\S+)')
# A line may give its own relation, as in `2: 1 5`.
OWN_RELATION = re.compile(r"(\d+)\s*:\s*")


class Line(NamedTuple):
    place: str
    relation: str
    words: list[str]


@dataclass
class Section:
    kind: str
    heading: Line
    lines: list[Line] = field(default_factory=list)


@dataclass(frozen=True)
class Vertices:
    """They are numbered from 1 to `count`. One without a label goes by its number."""

    count: int
    labels: dict[int, str]
    attributes: dict[str, dict[str, str]]

    def name(self, word: str, line: Line) -> str:
        if not NUMBER.fullmatch(word) and word in self.attributes:
            return word
        number = _vertex_number(word, self.count, line)
        return self.labels.get(number, str(number))


def read_pajek_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    sections = _sections_of_network(file, as_utf8(file, wanted.encoding).decode())
    if len(sections) < 2 or sections[0].kind != "vertices":
        raise InputError(
            f"{file}: not a Pajek file, or cut short. It must have *Vertices, and then links."
        )
    vertices = _vertices(sections[0])
    headings = [section.heading for section in sections[1:]]
    names = {each.relation: _title(each) for each in headings if each.relation and _title(each)}
    links: list[Link] = []
    for section in sections[1:]:
        found: list[Link] = []
        for line, source, target, about in _links(section, vertices):
            if wanted.relations:
                number = line.relation or section.heading.relation
                about[RELATION] = names.get(number, number) or _title(section.heading)
            found.append((vertices.name(source, line), vertices.name(target, line), about))
        links += both_ways(found) if wanted.directed and "edges" in section.kind else found
    return [links_grid(str(file), links, vertices.attributes)]


def _sections_of_network(file: RawFile, text: str) -> list[Section]:
    sections: list[Section] = []
    is_network = True
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        place = f"{file}, line {number}"
        if heading := HEADING.match(line):
            kind = heading[1].lower()
            if kind in ("network", *OTHER_OBJECTS):
                is_network = kind == "network"
            elif is_network:
                if kind == "vertices" and sections:
                    raise InputError(f"{place}: begins a second network. Save each by itself.")
                if kind not in ("vertices", *OF_LINKS):
                    raise InputError(f"{place}: has a section *{kind}, which is not Pajek's.")
                sections.append(Section(kind, Line(place, heading[2] or "", _words(heading[3]))))
        elif line and not line.startswith("%") and is_network and sections:
            own = OWN_RELATION.match(line)
            words = _words(line[own.end() :] if own else line)
            sections[-1].lines.append(Line(place, own[1] if own else "", words or [""]))
    return sections


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in WORD.findall(text)]


def _title(heading: Line) -> str:
    """A relation's name. Some programs put the number of links there instead."""
    title = " ".join(heading.words)
    return "" if title.isdecimal() and not heading.relation else title


def _vertices(section: Section) -> Vertices:
    place, _, sizes = section.heading
    if not sizes or not sizes[0].isdecimal():
        raise InputError(f"{place}: *Vertices must give their number.")
    if len(sizes) > 1 and sizes[1].isdecimal() and 0 < int(sizes[1]) < int(sizes[0]):
        raise InputError(f"{place}: has two kinds of vertex, but links must join households.")
    count, labels, attributes = int(sizes[0]), {}, {}
    for line in section.lines:
        number = _vertex_number(line.words[0], count, line)
        labels[number] = "".join(line.words[1:2]) or str(number)
        rest = line.words[2:]
        while rest and NUMBER.fullmatch(rest[0]):  # Its coordinates.
            del rest[0]
        attributes[labels[number]] = _pairs(rest[len(rest) % 2 :])  # After any shape.
    numbers = (int(label) for label in attributes if label.isdecimal())
    of_unlabelled = sum(1 <= number <= count and number not in labels for number in numbers)
    if repeats := len(labels) - len(attributes) + of_unlabelled:
        raise InputError(
            f"{place}: declares {count:,} vertices, but has {count - repeats:,} different labels. "
            "Give each vertex its own id as its label."
        )
    return Vertices(count, labels, attributes)


def _vertex_number(word: str, count: int, line: Line) -> int:
    if not (NUMBER.fullmatch(word) and float(word).is_integer() and 1 <= float(word) <= count):
        raise InputError(f"{line.place}: {word!r} is no vertex's number, from 1 to {count:,}.")
    return int(float(word))


def _links(section: Section, vertices: Vertices) -> Iterator[tuple[Line, str, str, dict[str, Any]]]:
    """Each link's line, its ends as they are written, and its attributes."""
    if section.kind == "matrix":
        yield from _entries(section, vertices.count)
        return
    for line in section.lines:
        source, *rest = line.words
        if section.kind.endswith("list"):
            yield from ((line, source, target.removeprefix("-"), {}) for target in rest)
        elif not rest:
            raise InputError(f"{line.place}: a link needs two vertices. Is the file cut short?")
        elif len(rest) > 1 and not rest[1][:1].isalpha() and not rest[1].startswith("["):
            yield line, source, rest[0], _pairs(rest[2:]) | {"weight": _weight(rest[1], line)}
        else:
            yield line, source, rest[0], _pairs(rest[1:])


def _entries(matrix: Section, count: int) -> Iterator[tuple[Line, str, str, dict[str, Any]]]:
    """Those that are not 0. A long row may run over several lines."""
    if (found := sum(len(line.words) for line in matrix.lines)) != count**2:
        raise InputError(
            f"{matrix.heading.place}: the matrix has {found:,} entries, but {count:,} vertices "
            f"need {count**2:,}."
        )
    entries = ((row, entry) for row in matrix.lines for entry in row.words)
    for at, (line, word) in enumerate(entries):
        if word != "0" and (weight := _weight(word, line)):
            yield line, str(at // count + 1), str(at % count + 1), {"weight": weight}


def _weight(word: str, line: Line) -> float:
    if not NUMBER.fullmatch(word):
        raise InputError(f"{line.place}: the weight {word!r} is not a number with a decimal point.")
    return float(word)


def _pairs(words: list[str]) -> dict[str, Any]:
    """Attributes are written as a name and then a value. Pajek's own are for drawing."""
    return dict(zip(words[::2], words[1::2], strict=False))
