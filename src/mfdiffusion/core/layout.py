"""Where the package and its workflow are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def workflow_root() -> Path:
    """The folder of the Snakefile: inside an installed wheel, or else the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if packaged.is_dir() else PACKAGE.parents[1]


def snakefile() -> str:
    """Find the workflow's Snakefile, to use it as a module in a Snakefile of your own.

    Returns
    -------
    str
        The path, for the module's `snakefile:` directive (see docs/workflow.md).

    Examples
    --------
    >>> import mfdiffusion, pathlib
    >>> path = pathlib.Path(mfdiffusion.snakefile())
    >>> path.name, path.is_file()
    ('Snakefile', True)
    """
    return str(workflow_root() / "Snakefile")


def installed_version(package: str) -> str:
    from importlib import metadata  # Slow to import.

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def caption_file(exhibit: str) -> Path:
    """For both the report and the article. A numbered series of figures may share one."""
    report = workflow_root() / "workflow" / "report"
    return next(
        file
        for name in (exhibit, exhibit.rstrip("0123456789"))
        for file in report.glob(f"*/{name}.rst")
    )
