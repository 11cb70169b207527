"""Ctrl-C, and a home folder that cannot be written."""

import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mfdiffusion.core.errors import say

SECONDS_TO_TIDY_UP = 1.5
INTERRUPTED = 130


@contextmanager
def stopping_promptly() -> Iterator[None]:
    """One Ctrl-C ends the process, even while compiled code keeps Python from seeing it."""

    def stop() -> None:
        say("\nStopped.")
        sys.stdout.flush()
        os._exit(INTERRUPTED)  # A plain exit would wait for the kernels in other threads.

    def watch() -> None:
        with open(alarm, "rb", buffering=0) as signals:
            while number := signals.read(1):
                if number[0] == signal.SIGINT:
                    time.sleep(SECONDS_TO_TIDY_UP)
                    stop()

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    alarm, bell = os.pipe()
    os.set_blocking(bell, False)
    before = signal.set_wakeup_fd(bell)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    except KeyboardInterrupt:
        stop()
    finally:
        signal.set_wakeup_fd(before)
        os.close(bell)


@contextmanager
def writable_caches(instead: Path | None = None) -> Iterator[None]:
    """Snakemake, matplotlib and our kernels keep caches in the home folder. Without one, they go
    to that folder, or to a temporary one."""
    places = {
        "XDG_CACHE_HOME": "~/.cache",
        "MPLCONFIGDIR": os.getenv("XDG_CONFIG_HOME") or "~/.config",
    }
    lacking = [name for name in places if not _writable(os.getenv(name) or places[name])]
    if not lacking:
        yield
        return
    with tempfile.TemporaryDirectory() as scratch:
        before = {name: os.environ[name] for name in lacking if name in os.environ}
        os.environ.update(dict.fromkeys(lacking, str(instead.absolute() if instead else scratch)))
        try:
            yield
        finally:
            for name in lacking:
                del os.environ[name]
            os.environ.update(before)


def _writable(folder: str) -> bool:
    path = Path(os.path.expanduser(folder))
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return False
    return True
