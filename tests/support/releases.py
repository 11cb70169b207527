"""Reading what `recording.py` kept of a release."""

import json
import runpy
import zipfile

import pandas as pd

from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.pipeline.reference import ABSOLUTE, RELATIVE


class Release:
    """A folder with a user's program, the numbers that it got, and the files that it wrote."""

    def __init__(self, folder):
        self.folder = folder
        self.program = runpy.run_path(str(folder / "program.py"))
        self.numbers = json.loads((folder / "numbers.json").read_text())

    def unpack(self, destination):
        with zipfile.ZipFile(self.folder / "stored.zip") as archive:
            archive.extractall(destination)
        return destination

    def assert_same(self, frames, fresh_chains=False):
        """Columns may have been added, and rows after the released ones.

        `fresh_chains` have the released draws, but are now judged by their ranks.
        """
        for name, frame in frames.items():
            released = pd.DataFrame(self.numbers[name])
            if fresh_chains and "r_hat" in released:
                agree = frame["r_hat"][frame["awaited"]].max() < R_HAT_LIMIT
                released["identified"] &= agree
                released = released.drop(columns=["ess", "r_hat"])
            found = pd.DataFrame(frame[list(released)].to_dict("list")).iloc[: len(released)]
            pd.testing.assert_frame_equal(found, released, rtol=RELATIVE, atol=ABSOLUTE, obj=name)
