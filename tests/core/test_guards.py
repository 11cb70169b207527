"""No CSV file has text that a spreadsheet would run, and our readers get the text back."""

import csv
import random

import pandas as pd
import pytest

from mfdiffusion.core.files import read_csv, write_csv
from mfdiffusion.core.frames import write_frame_as_csv
from mfdiffusion.importing.formats.column import from_values
from mfdiffusion.importing.survey.declared import NOTHING_DECLARED
from mfdiffusion.importing.survey.typed_tables import write_tables
from mfdiffusion.reporting.results import Results

FORMULAS = ["-inf", "+nan", "-Infinity", "-1e999", "+1E400", "-1_000", "-\u0663", "\t1", "=1", "@a"]
HARMLESS = ["-1", "+2.5", "-.5", "-1e-3", "inf", "a-b", "'a"]
WRITERS = {
    "rows": lambda path, name, texts: write_csv(path, [{name: text} for text in texts]),
    "frame": lambda path, name, texts: write_frame_as_csv(path, pd.DataFrame({name: texts})),
    "import": lambda path, name, texts: write_tables(
        path.parent, {path.stem: {name: from_values(texts)}}, {}, NOTHING_DECLARED
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_every_writer_guards_cells_and_headings(tmp_path, writer):
    formulas = [text for text in FORMULAS if writer != "import" or text == text.strip()]
    WRITERS[writer](tmp_path / "t.csv", "-inf", formulas + HARMLESS)
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        cells = [cell for (cell,) in csv.reader(file)]
    assert cells == ["'-inf", *(f"'{text}" for text in formulas), *HARMLESS]


def test_random_text_comes_back(tmp_path):
    rng = random.Random(0)
    parts = [*"'=+-@\t\n\u20281e.,\"", "inf", "nan", "999"]
    rows = [{"village": "".join(rng.choices(parts, k=rng.randint(1, 4)))} for _ in range(2000)]
    write_csv(tmp_path / "t.csv", rows)
    assert read_csv(tmp_path / "t.csv") == rows
    assert Results(tmp_path, frozenset(["t.csv"])).rows("t.csv") == rows


def test_a_number_stays_one_and_text_stays_text(tmp_path):
    rows = [{"-name": "-inf", "score": float("-inf")}]
    write_csv(tmp_path / "t.csv", rows)
    assert Results(tmp_path, frozenset(["t.csv"])).rows("t.csv") == rows
