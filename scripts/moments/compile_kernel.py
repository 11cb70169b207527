"""Compile a kernel by running it on a toy village."""

from pathlib import Path

from mfdiffusion.core.files import write_text
from mfdiffusion.core.job import run, skip_imports
from mfdiffusion.model.warm_up import warm_up


def main(kernel: str, out: Path) -> None:
    warm_up(kernel)
    write_text(out, f"The {kernel} kernel compiles.\n")


if __name__ == "__main__":
    skip_imports("pandas")
    run(main)
