"""Writes `numbers.json` and `stored.zip`. Run it only with release 0b0b870 on PYTHONPATH.

To keep the archive small, the fits' figures are blank, and the workflow's folder lacks its
figures, article and logs. The jobs' records name the checkout's folder, which becomes `/checkout`.
"""

import json
import runpy
import subprocess
import sys
import tempfile
import zipfile
from contextlib import chdir
from fnmatch import fnmatch
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import mfdiffusion

HERE = Path(__file__).resolve().parent
LEFT_OUT = (".snakemake/*", "out/figures/*", "out/article.html", "out/logs/*", "out/benchmarks/*")

Figure.savefig = lambda _figure, path, **_: Image.new("RGB", (8, 8)).save(path, "png")
with tempfile.TemporaryDirectory() as folder, chdir(folder):
    frames = runpy.run_path(str(HERE / "program.py"))["results"]()
    lines = (f"{json.dumps(name)}: {json.dumps(frames[name].to_dict('list'))}" for name in frames)
    (HERE / "numbers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    Path("workflow.yaml").write_text(
        "data_dir: old\nresults_dir: out\nvillages: ['007', B&B]\ncovariates: [rooms, work]\n"
        "analysis_defaults: {weighting: identity}\n"
    )
    snakemake = [sys.executable, "-m", "snakemake", "main", "-s", mfdiffusion.snakefile(), "-c1"]
    subprocess.run([*snakemake, "--configfile", "settings.yaml", "workflow.yaml"], check=True)
    checkout = str(Path(mfdiffusion.snakefile()).parent)
    for record in Path("out/.jobs").rglob("*.json"):
        record.write_text(record.read_text().replace(checkout, "/checkout"))
    with zipfile.ZipFile(HERE / "stored.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(Path().rglob("*")):
            if file.is_file() and not any(fnmatch(str(file), pattern) for pattern in LEFT_OUT):
                archive.write(file)
