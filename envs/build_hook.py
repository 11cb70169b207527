"""Runs when pip builds the package from a checkout or a source archive."""

import sys
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WheelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if sys.platform == "win32":
            sys.exit("Error: mfdiffusion does not run on native Windows. Install it inside WSL.")
        # Of the snapshot, `mfdiffusion compare` reads only the CSV files.
        for file in sorted(Path(self.root, "results", "reference").rglob("*.csv")):
            name = file.relative_to(self.root).as_posix()
            build_data["force_include"][str(file)] = f"mfdiffusion/_workflow/{name}"
