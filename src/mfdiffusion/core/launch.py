"""Starts a workflow script under any Python that has the dependencies, such as conda's.

Usage: python -P launch.py SCRIPT < JOB
"""

import gc
import signal
import sys
from importlib.util import module_from_spec, spec_from_file_location
from os.path import dirname, join


def lend_library() -> None:
    """This package alone: its parent folder may be another environment's site-packages."""
    spec = spec_from_file_location("mfdiffusion", join(dirname(dirname(__file__)), "__init__.py"))
    assert spec and spec.loader
    sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])


if __name__ == "__main__":
    gc.disable()  # Collecting during imports takes a fifth of a short job. `job.run` enables it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would wait for a kernel to return.
    lend_library()
    with open(sys.argv[1], "rb") as script:
        code = compile(script.read(), sys.argv[1], "exec")
    exec(code, {"__name__": "__main__"})
