"""Ctrl-C, and a home folder that cannot be written."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support.workflow import ROOT

from mfdiffusion.cli.surroundings import INTERRUPTED, writable_caches

MAIN = "import sys; from mfdiffusion.cli.main import main; sys.exit(main())"
# Like a kernel, this call leaves the interpreter's lock free, and never looks for a signal.
BUSY = """
import hashlib, sys
from mfdiffusion.cli.surroundings import stopping_promptly
with stopping_promptly():
    print("Fitting", file=sys.stderr, flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**30)
"""


@pytest.mark.slow
@pytest.mark.parametrize("program", [MAIN, BUSY], ids=["in a worker", "in the main thread"])
def test_one_ctrl_c_stops_compiled_code_within_3_seconds(own_folder, tmp_path, program):
    flags = ["--out", tmp_path / "out", "--threads", "1", "--model", "endorsement"]
    with subprocess.Popen(
        [sys.executable, "-c", program, "estimate", own_folder, *flags, "--draws", "100000"],
        env=os.environ | {"PYTHONPATH": str(ROOT / "src")},
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            heard = ""
            while "Fitting" not in heard and (letter := process.stderr.read(1)):
                heard += letter
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert process.wait(3) == INTERRUPTED
        finally:
            process.kill()
        rest = process.stderr.read()
    assert rest.endswith("Stopped.\n") and "Traceback" not in rest
    assert not (tmp_path / "out").exists()


def test_without_a_home_caches_go_elsewhere(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # Not even root can make a folder below a file.
    names = ("XDG_CACHE_HOME", "MPLCONFIGDIR")
    for home, kept in ((tmp_path, True), (tmp_path / "file" / "home", False)):
        monkeypatch.setattr(os, "environ", {"HOME": str(home)})
        with writable_caches():
            assert [name not in os.environ for name in names] == [kept, kept]
            assert kept or all(Path(os.environ[name]).is_dir() for name in names)
        assert set(os.environ) == {"HOME"}
