"""Writes `numbers.json` and `stored.zip`. It needs release 0b0b870 and tests/ on PYTHONPATH.

To keep the archive small, the fits' figures are blank, and the workflow's folder lacks its
figures, article and logs.
"""

import runpy
import tempfile
from contextlib import chdir
from pathlib import Path

from support.recording import blank_all_figures, run_workflow, write_archive, write_numbers

HERE = Path(__file__).resolve().parent
LEFT_OUT = (".snakemake/*", "out/figures/*", "out/article.html", "out/logs/*", "out/benchmarks/*")

blank_all_figures()
with tempfile.TemporaryDirectory() as folder, chdir(folder):
    write_numbers(HERE, runpy.run_path(str(HERE / "program.py"))["results"]())
    Path("workflow.yaml").write_text(
        "data_dir: old\nresults_dir: out\nvillages: ['007', B&B]\ncovariates: [rooms, work]\n"
        "analysis_defaults: {weighting: identity}\n"
    )
    run_workflow("main", "--configfile", "settings.yaml", "workflow.yaml")
    write_archive(HERE, LEFT_OUT)
