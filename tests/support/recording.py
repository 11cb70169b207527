"""Recording what a release gives its users. It runs under that release, so uses only the API."""

import json
import subprocess
import sys
import zipfile
from fnmatch import fnmatch
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import mfdiffusion


def blank_all_figures():
    Figure.savefig = lambda _figure, path, **_: Image.new("RGB", (8, 8)).save(path, "png")


def write_numbers(release, frames):
    lines = (f"{json.dumps(name)}: {json.dumps(frames[name].to_dict('list'))}" for name in frames)
    (release / "numbers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def run_workflow(*words):
    """Into `out`. The jobs' records name the checkout's folder, which becomes `/checkout`."""
    snakefile = mfdiffusion.snakefile()
    subprocess.run([sys.executable, "-m", "snakemake", "-s", snakefile, "-c1", *words], check=True)
    for record in Path("out/.jobs").rglob("*.json"):
        record.write_text(record.read_text().replace(str(Path(snakefile).parent), "/checkout"))


def write_archive(release, left_out):
    """Of the working folder, less the files that match those patterns."""
    with zipfile.ZipFile(release / "stored.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(Path().rglob("*")):
            if file.is_file() and not any(fnmatch(str(file), pattern) for pattern in left_out):
                archive.write(file)
