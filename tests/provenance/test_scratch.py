"""What a killed run leaves is reported, and then cleared. A live run's scratch stays."""

import errno
import subprocess
import sys

import pytest

from mfdiffusion.cli.main import main
from mfdiffusion.provenance.out_folder import replacing
from mfdiffusion.provenance.scratch import clear_workflow_scratch

KILLED = """
import os, pathlib, signal, sys
from mfdiffusion.provenance.out_folder import replacing
with replacing(pathlib.Path(sys.argv[1]), {}, {}) as scratch:
    (scratch / "households.csv").write_text("private")
    os.kill(os.getpid(), signal.SIGKILL)
"""


def finish_a_run(folder):
    with replacing(folder, {}, {}) as scratch:
        (scratch / "table.csv").write_text("a\n")


@pytest.mark.parametrize("is_first", [True, False])
def test_a_killed_run_is_reported_and_then_cleared(tmp_path, capsys, is_first):
    if not is_first:
        finish_a_run(tmp_path)
    subprocess.run([sys.executable, "-c", KILLED, tmp_path])
    (left,) = tmp_path.glob(".partial-*/households.csv")
    assert main(["verify", str(tmp_path)]) == 1
    assert f"{left.parent}: is hidden scratch" in "".join(capsys.readouterr())
    finish_a_run(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["manifest.json", "table.csv"]
    assert main(["verify", str(tmp_path)]) == 0


def test_a_live_run_keeps_its_scratch(tmp_path):
    with replacing(tmp_path, {}, {}) as scratch:
        (scratch / "slow.csv").write_text("a\n")
        finish_a_run(tmp_path)
    assert (tmp_path / "slow.csv").read_text() == "a\n"


def test_a_link_is_not_followed(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/notes.txt").touch()
    (tmp_path / ".partial-link").symlink_to("mine")
    finish_a_run(tmp_path)
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["notes.txt"]


def test_without_locks_scratch_is_named_and_kept(tmp_path, monkeypatch, capsys):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", no_locks)
    (tmp_path / ".partial-old").mkdir()
    finish_a_run(tmp_path)
    assert [path.name for path in tmp_path.glob(".partial-*")] == [".partial-old"]
    assert "could not be cleared (No locks available)" in capsys.readouterr().err


def test_a_killed_jobs_file_is_reported_and_cleared_by_the_workflow(tmp_path, capsys):
    finish_a_run(tmp_path)
    left = tmp_path / "villages/1/.households.parquet.partial"
    kept = [tmp_path / name for name in (".notes", "other/.lock", "other/a/.b.csv.partial")]
    for path in (left, *kept):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert main(["verify", str(tmp_path)]) == 1
    assert str(left) in capsys.readouterr().out
    clear_workflow_scratch(tmp_path)
    assert not left.exists() and all(path.exists() for path in kept)
