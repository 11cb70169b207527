"""Running Snakemake in a scratch folder."""

import multiprocessing
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
ESTIMATES = "out/estimates/main.csv"
QUICK = {"results_dir": "out", "analyses": {"main": {"draws": 20}}, "bootstrap": {"draws": 50}}
# Importing Snakemake is most of a dry run, so `ask` forks a process that has done nothing else.
IMPORTED = multiprocessing.get_context("forkserver")
IMPORTED.set_forkserver_preload(["snakemake.cli"])


def command(folder, *arguments, settings=None, root=ROOT, python=sys.executable, bar=False):
    """With `bar`, through `mfdiffusion run`."""
    (folder / "test.yaml").write_text(yaml.safe_dump(settings or {}))
    plain = [python, "-m", "snakemake", "-s", root / "Snakefile"]
    start = [Path(python).with_name("mfdiffusion"), "run"] if bar else plain
    return [*start, "--configfile", "test.yaml", "--cores", "2", *arguments]


def snakemake(folder, *arguments, fails=False, env=None, **options):
    return run(command(folder, *arguments, **options), folder, fails, env)


def run(words, folder, fails=False, env=None):
    """Everything that the command printed."""
    done = subprocess.run(
        words,
        cwd=folder,
        env=os.environ | (env or {}),
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=900,
    )
    assert (done.returncode != 0) == fails, done.stdout[-5000:]
    return done.stdout


def ask(folder, *arguments, **options):
    """What a Snakemake that starts no job prints, as in a dry run or a summary."""
    words = [str(word) for word in command(folder, *arguments, **options)[3:]]
    with tempfile.NamedTemporaryFile("w+") as output:
        child = IMPORTED.Process(target=_answer, args=(words, folder, output.name))
        child.start()
        child.join()
        said = output.read()
    assert child.exitcode == 0, said[-5000:]
    return said


def _answer(words, folder, output):
    from snakemake.cli import main

    os.chdir(folder)
    file = os.open(output, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(file, stream.fileno())
    sys.argv = ["snakemake", *words]
    main()


def planned(folder, *arguments, **options):
    """The number of jobs of each rule that a dry run would start."""
    output = ask(folder, "--dry-run", *arguments, **options)
    counts = re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE)
    assert counts or "Nothing to be done" in output
    return {rule: int(count) for rule, count in counts if rule != "total"}


def environment(folder):
    """A new environment without mfdiffusion, which borrows this one's other packages."""
    run([sys.executable, "-m", "venv", "--without-pip", folder], folder.parent)
    site = next(folder.glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin" / "python"


def copy_checkout(target):
    """What a clone would hold, with the edits that are not yet committed."""
    ignored = shutil.ignore_patterns("__pycache__")
    for name in ("config", "envs", "profiles", "scripts", "src", "workflow"):
        shutil.copytree(ROOT / name, target / name, ignore=ignored)
    for name in ("Snakefile", "Makefile", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, target)
    return target
