"""What release 42c6772 gave its users still holds.

`results.zip` is that release's target `main` on two of the program's villages, less the figures
and logs.
"""

import json
import runpy
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import mfdiffusion
from mfdiffusion.core.files import read_csv
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.inference.moments.criterion import compute_surface, read_surface
from mfdiffusion.inference.moments.divergence import read_divergence
from mfdiffusion.pipeline.load import load_config, read_yaml
from mfdiffusion.pipeline.reference import RELATIVE
from mfdiffusion.provenance.verify import verify
from mfdiffusion.villages.storage import read_villages
from mfdiffusion.villages.village import fingerprint

RELEASE = Path(__file__).with_name("release_42c6772")


@pytest.fixture
def folder(tmp_path):
    with zipfile.ZipFile(RELEASE / "results.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path


@pytest.mark.slow
def test_a_program_written_for_the_release_gets_its_numbers():
    ours = runpy.run_path(str(RELEASE / "program.py"))["results"]()
    for name, columns in json.loads((RELEASE / "numbers.json").read_text()).items():
        released = pd.DataFrame(columns)
        # Columns and strategies may be added, after the released ones.
        found = pd.DataFrame(ours[name]).iloc[: len(released), : len(columns)]
        pd.testing.assert_frame_equal(found, released, rtol=RELATIVE, obj=name)
        assert name == "strategies" or len(pd.DataFrame(ours[name])) == len(released)


def test_a_results_folder_in_format_1_opens_whole(folder):
    out = folder / "out"
    tables = [*map(read_frame, out.rglob("*.parquet")), *map(read_csv, out.rglob("*.csv"))]
    assert len(tables) == 17 and all(map(len, tables))
    stored = read_villages(sorted(out.glob("villages/*/edges.parquet")))
    raw = mfdiffusion.read_villages(folder / "data")
    assert list(map(fingerprint, stored)) == list(map(fingerprint, raw))
    released = list(pd.read_csv(out / "estimates/main.csv")["estimate"])
    again = compute_surface(read_divergence(out / "divergence/main.parquet"), "identity")
    for surface in (read_surface(out / "surfaces/main.parquet"), again):
        assert list(surface.point().values()) == released
    differences = verify(out).differences
    assert len(differences) == 8 and all("/figures/" in line for line in differences)


def test_the_releases_saved_settings_give_its_estimates(folder):
    config = load_config(read_yaml(folder / "out/config_used.yaml"))
    analysis = config.analyses["main"].model_dump(mode="json", by_alias=True)
    villages = mfdiffusion.read_villages(folder / "data")
    fitted = mfdiffusion.estimate(villages, bootstrap_draws=config.bootstrap.draws, **analysis)
    released = pd.read_csv(folder / "out/estimates/main.csv")
    pd.testing.assert_frame_equal(fitted.estimates[list(released)], released)
    with pytest.raises(mfdiffusion.InputError, match="holds the results of the workflow"):
        fitted.save(folder / "out")
