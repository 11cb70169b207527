"""A grid of text as Markdown, LaTeX or HTML. Text stays text in each."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass

LATEX_SPECIAL = {
    **{mark: "\\" + mark for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
NUMERIC = re.compile(r"([\[(]?-?\d[\d.,e+\-%*()\[\] ]*)?")
PAGE_ROWS = 45
# A column with a cell of more letters than this needs room.
PROSE = 60
PAGE_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 2em; color: #1b1b1b; }
table { border-collapse: collapse; border-block: 2px solid; margin-bottom: 1em; }
th { border-bottom: 1px solid; position: sticky; top: 0; background: white; }
th, td { padding: 3px 10px; text-align: left; vertical-align: top; }
tr:nth-child(even) td { background: #f4f4f4; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
p { max-width: 60em; }
"""


@dataclass(frozen=True)
class Printed:
    """A table whose cells are already text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds only numbers. The first is taken as labels."""
        return [
            column > 0 and all(NUMERIC.fullmatch(row[column]) for row in self.rows)
            for column in range(len(self.header))
        ]


def markdown(table: Printed) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(map(_markdown_text, cells)) + " |"

    rule = "|" + "".join(" ---: |" if right else " --- |" for right in table.numeric)
    grid = "\n".join([line(table.header), rule, *map(line, table.rows)])
    title = f"## {_markdown_text(table.title)}"
    return "\n\n".join([title, grid, *map(_markdown_text, table.notes)]) + "\n"


def latex(table: Printed, label: str) -> str:
    """A float or, for many rows, a table that runs over pages."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(_latex_text, cells)) + r" \\"

    columns = "".join("r" if right else "l" for right in table.numeric)
    title = re.sub(r"^(.*Table [\w-]+): (.*)", r"\2 (the paper's \1)", table.title)
    caption = rf"\caption{{{_latex_text(title)}}}\label{{tab:{label}}}"
    head = [r"\toprule", line(table.header), r"\midrule"]
    body = [*map(line, table.rows), r"\bottomrule"]
    notes = r"\par\smallskip{\raggedright\footnotesize " + " ".join(map(_latex_text, table.notes))
    notes += r"\par}"
    if len(table.rows) > PAGE_ROWS:
        lines = [
            r"{\scriptsize\setlength{\tabcolsep}{3pt}",
            rf"\begin{{longtable}}{{{columns}}}",
            caption + r" \\",
        ]
        lines += [*head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}}", notes]
    else:
        lines = [r"\begin{table}[htbp]", r"\centering\small", caption + r"\smallskip"]
        lines += [r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"]
        lines += [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}}"]
        lines += [notes, r"\end{table}"]
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx,longtable}", *lines]) + "\n"


def web_page(*tables: Printed) -> str:
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f"<title>{html.escape(tables[0].title)}</title><style>{PAGE_STYLE}</style>\n"
        + "".join(map(_web_table, tables))
        + "</html>\n"
    )


def _web_table(table: Printed) -> str:
    longest = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    styles = list(map(_web_style, table.numeric, longest))

    def line(cells: Sequence[str], tag: str) -> str:
        pairs = zip(cells, styles, strict=True)
        return "<tr>" + "".join(f"<{tag}{s}>{html.escape(c)}</{tag}>" for c, s in pairs) + "</tr>\n"

    grid = line(table.header, "th") + "".join(line(row, "td") for row in table.rows)
    notes = "".join(f"<p>{html.escape(note)}</p>\n" for note in table.notes)
    return f"<h2>{html.escape(table.title)}</h2>\n<table>\n{grid}</table>\n{notes}"


def _web_style(is_numeric: bool, longest_cell: int) -> str:
    if is_numeric:
        return ' class="number"'
    return ' class="prose"' if longest_cell > PROSE else ""


def _markdown_text(text: str) -> str:
    """Escape what Markdown would take for markup. An underscore inside a word is safe."""
    text = html.escape(" ".join(text.split()), quote=False)
    return re.sub(r"([\\`*|\[\]$~]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", text)


def _latex_text(text: str) -> str:
    """Escape LaTeX's marks, and set q_n, q_p and a leading minus as mathematics."""
    escaped = "".join(LATEX_SPECIAL.get(mark, mark) for mark in " ".join(text.split()))
    escaped = re.sub(r"\bq\\_([np])\b", lambda match: f"$q_{match[1].upper()}$", escaped)
    return re.sub(r"^(\(|\{\[\})?-(?=\d)", r"\1$-$", escaped)
