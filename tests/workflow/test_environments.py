"""Jobs in a conda environment, and machines that we do not support."""

import json
import os
import runpy
import subprocess
import sys

import pytest
from support.workflow import QUICK, ROOT, environment, snakemake

# Answers what Snakemake asks of conda. Its environments are copies of one that the test makes.
CONDA = """#!/bin/sh
case "$1" in
info) echo '{info}' ;;
--version) echo conda 25.1.1 ;;
config) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
env) for prefix; do :; done; mkdir -p "$prefix" && cp -a '{model}/.' "$prefix" ;;
esac
"""


def test_jobs_run_in_the_declared_environment_which_lacks_our_package(tmp_path, own_folder):
    python, tools = environment(tmp_path / "model"), tmp_path / "conda" / "bin"
    assert subprocess.run([python, "-c", "import mfdiffusion.core"], capture_output=True).returncode
    tools.mkdir(parents=True)
    info = json.dumps({"conda_prefix": str(tools.parent), "platform": "linux-64"})
    (tools / "conda").write_text(CONDA.format(info=info, model=tmp_path / "model"))
    (tools / "conda").chmod(0o755)
    (tools / "activate").write_text('export PATH="$1/bin:$PATH"\n')
    path = os.pathsep.join([str(tools), os.path.dirname(sys.executable), os.environ["PATH"]])

    wanted, settings = "out/simulations/main/1/0.parquet", QUICK | {"data_dir": str(own_folder)}
    snakemake(tmp_path, wanted, "--sdm", "conda", settings=settings, env={"PATH": path})
    logs = [log.read_text() for log in tmp_path.glob("out/logs/**/*.log")]
    assert len(logs) == 4
    assert all(f"python: {tmp_path}/.snakemake/conda/" in log for log in logs)


@pytest.mark.parametrize(
    ("python", "system", "machine", "libc", "macos", "cause"),
    [
        ((3, 11), "Linux", "x86_64", ("glibc", "2.28"), "", ""),
        ((3, 13), "Darwin", "arm64", ("", ""), "15.1", ""),
        ((3, 14), "Linux", "x86_64", ("glibc", "2.39"), "", "not 3.14"),
        ((3, 10), "Linux", "aarch64", ("glibc", "2.39"), "", "not 3.10"),
        ((3, 12), "Linux", "x86_64", ("glibc", "2.17"), "", "glibc 2.28"),
        ((3, 12), "Linux", "x86_64", ("", ""), "", "musl"),
        ((3, 12), "Darwin", "x86_64", ("", ""), "15.1", "Intel Macs"),
        ((3, 12), "Darwin", "arm64", ("", ""), "13.6", "macOS 14"),
        ((3, 12), "Windows", "AMD64", ("", ""), "", "WSL"),
    ],
)
def test_installing_stops_early_where_the_pins_have_no_wheels(
    python, system, machine, libc, macos, cause
):
    obstacle = runpy.run_path(ROOT / "envs/supported.py")["obstacle"]
    found = obstacle(python, system, machine, libc, macos)
    assert cause in found if cause else not found
