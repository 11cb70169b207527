"""Where the package and its workflow are."""

import os
import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def workflow_root() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or else the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def snakefile() -> str:
    """The path of the workflow's Snakefile, for use as a Snakemake module."""
    return str(workflow_root() / "Snakefile")


def share_python_with_jobs() -> None:
    """Let child processes find this Python and this library, with no environment activated."""
    _put_first("PATH", Path(sys.executable).parent)
    if not workflow_root().is_relative_to(PACKAGE):
        _put_first("PYTHONPATH", PACKAGE.parent)


def _put_first(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.getenv(variable)]))
