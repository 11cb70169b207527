"""Installed packages, Windows, and nodes that must compile."""

import runpy
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder
from support.workflow import ROOT

from mfdiffusion.core.errors import InputError
from mfdiffusion.core.layout import PACKAGE
from mfdiffusion.pipeline.memory import memory_of
from mfdiffusion.pipeline.reference import compare, take_snapshot

MEASURED = {"job": [600], "compile_kernel": [900], "compile_sampler": [1000]}


@pytest.mark.parametrize(
    ("script", "memory"),
    [
        ("record/score.py", 600),
        ("moments/simulate.py", 1200),
        ("microfinance/likelihood/chain.py", 1300),
        (None, 1300),
    ],
)
def test_a_job_has_room_for_the_compiler_of_its_kernels(script, memory):
    assert memory_of("job", script and ROOT / "scripts" / script, MEASURED) == memory


@pytest.mark.slow
def test_the_wheel_holds_all_that_compare_reads(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    ours = ROOT / "results/reference"
    packaged = tmp_path / "mfdiffusion/_workflow/results/reference"
    assert compare(ours, packaged) == ([], len(list(ours.rglob("*.csv"))))


def test_the_snapshot_in_a_package_is_not_updated(tmp_path):
    with pytest.raises(InputError, match="--reference"):
        take_snapshot(tmp_path, PACKAGE / "_workflow/results/reference")


@pytest.mark.parametrize(
    ("program", "error"), [("Scripts/mfdiffusion.exe", SystemExit), ("study.py", ImportError)]
)
def test_windows_is_sent_to_wsl(monkeypatch, program, error):
    monkeypatch.setattr(sys, "argv", [program])
    with monkeypatch.context() as patch, pytest.raises(error, match="inside WSL"):
        patch.setattr(sys, "platform", "win32")
        exec((PACKAGE / "__init__.py").read_text(), {})


def test_windows_is_sent_to_wsl_at_install(monkeypatch):
    hook = runpy.run_path(ROOT / "envs/build_hook.py")["WheelHook"]
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="inside WSL"):
        patch.setattr(sys, "platform", "win32")
        hook.initialize(None, "standard", {})
