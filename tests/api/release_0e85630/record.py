"""Writes `numbers.json` and `stored.zip`. It needs release 0e85630 and tests/ on PYTHONPATH.

To keep the archive small, it lacks the pages, the figures and all tables but those in CSV. Of the
workflow, it has only the villages' files.
"""

import runpy
import tempfile
from contextlib import chdir
from pathlib import Path

from support.recording import blank_all_figures, run_workflow, write_archive, write_numbers

HERE = Path(__file__).resolve().parent
LEFT_OUT = (
    "*.html", "*.md", "*.tex", "*/figures/*", "*survey.csv", ".snakemake/*", "out/[!v]*",
)  # fmt: skip

blank_all_figures()
with tempfile.TemporaryDirectory() as folder, chdir(folder):
    write_numbers(HERE, runpy.run_path(str(HERE / "program.py"))["results"]())
    run_workflow("out/villages/7/edges.parquet", "--config", "data_dir=whole", "results_dir=out")
    write_archive(HERE, LEFT_OUT)
