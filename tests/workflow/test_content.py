"""Results follow the content of their inputs, wherever both are, and `verify` proves it."""

import json
import os
import shutil

import pandas as pd
import pytest
from support.villages import write_raw_folder
from support.workflow import ESTIMATES, QUICK, copy_checkout, planned, snakemake

from mfdiffusion.cli.main import main
from mfdiffusion.core.files import checksum
from mfdiffusion.pipeline.load import merge

SETTINGS = merge(
    QUICK,
    {
        "data_dir": "data",
        "villages": [1, 2, 3],
        "seed": 2,
        "analyses": {"main": {"weighting": "identity"}},
    },
)


@pytest.fixture(scope="module")
def built(tmp_path_factory, small_villages):
    folder = copy_checkout(tmp_path_factory.mktemp("content"))
    write_raw_folder(folder / "data", small_villages[:3])
    snakemake(folder, "main", settings=SETTINGS, root=folder)
    return folder


@pytest.fixture
def moved(built, tmp_path):
    """A copy of the checkout and its results, which keeps their dates."""
    return shutil.copytree(built, tmp_path / "under another name")


def plan(folder, *arguments, **changes):
    return planned(folder, *arguments, settings=merge(SETTINGS, changes), root=folder)


def flip_a_take_up(folder):
    """The file keeps its size, and gets an older date."""
    file = next(folder.glob("data/**/MF2.csv"))
    flags = file.read_bytes()
    file.write_bytes(flags.replace(b"0", b"x").replace(b"1", b"0").replace(b"x", b"1"))
    os.utime(file, (1e9, 1e9))
    return file


def test_a_moved_checkout_with_touched_and_copied_data_reruns_nothing(moved):
    shutil.copytree(moved / "data", moved / "copy", copy_function=shutil.copy)
    shutil.rmtree(moved / "data")
    (moved / "copy").rename(moved / "data")
    assert plan(moved, "main") == {}


def test_an_older_file_of_the_same_size_reruns_its_village_and_all_after(built, moved, capsys):
    changed = flip_a_take_up(moved)
    assert main(["verify", str(moved / "out")]) == 1
    assert "MF2.csv: the raw input has changed" in capsys.readouterr().out
    assert plan(moved, "main", "--rerun-triggers", "mtime")["village"] == 1

    output = snakemake(moved, "main", settings=SETTINGS | {"villages": [1, 2]}, root=moved)
    before, after = (
        pd.read_parquet(each / "out/villages/2/households.parquet")["adopted"]
        for each in (built, moved)
    )
    assert (before != after).all()
    manifest = json.loads((moved / "out/manifest.json").read_text())
    assert manifest["inputs"][str(changed.relative_to(moved))] == checksum(changed)
    assert list(manifest["parsed_villages"]) == ["1", "2"]
    assert "villages/3/edges.parquet" in set(manifest["earlier_results"]) - set(manifest["results"])
    assert main(["verify", str(moved / "out")]) == 0

    q_p = pd.read_csv(moved / ESTIMATES)["estimate"][1]
    assert f"q_p = {q_p:.3f}" in output.splitlines()[-2]
    assert output.splitlines()[-1] == "Read out/article.html"


def test_swapped_settings_rerun_even_if_snakemake_has_lost_its_memory(moved):
    swapped = {"seed": 50, "bootstrap": {"draws": 2}}
    only = ("out/bootstrap/main.parquet", "--allowed-rules", "bootstrap")
    assert plan(moved, *only, **swapped) == {"bootstrap": 1}
    shutil.rmtree(moved / ".snakemake")
    assert plan(moved, *only, **swapped) == {"bootstrap": 1}
    assert plan(moved, "main") == {}


def test_verify_names_each_file_that_differs(moved, capsys):
    assert main(["verify", str(moved / "out")]) == 0
    (moved / ESTIMATES).write_text("edited\n")
    (moved / "out/tables/logit.csv").unlink()
    (moved / "out/tables/slipped_in.csv").write_text("1\n")
    next(moved.glob("data/**/MF3.csv")).unlink()
    assert main(["verify", str(moved / "out")]) == 1
    said = capsys.readouterr().out
    for fault in (
        "main.csv: the result has changed",
        "logit.csv: the result is missing",
        "slipped_in.csv: is among the results, but not in the manifest",
        "MF3.csv: the raw input is missing",
        "; 4 differ",
    ):
        assert fault in said
    assert main(["verify", str(moved / "data")]) == 1
    assert "has no manifest.json" in capsys.readouterr().err
