"""The commands `estimate` and `seed`, and the folder that they write."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS, SEEDING, quickly
from support.villages import write_own_folder

import mfdiffusion
from mfdiffusion.cli.main import main
from mfdiffusion.core.files import checksum
from mfdiffusion.provenance.out_folder import OF_FITS

pytestmark = pytest.mark.usefixtures("blank_figures")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def no_fitting(monkeypatch):
    monkeypatch.setattr("mfdiffusion.cli.fit.fit_as_requested", lambda *_: pytest.fail("it fitted"))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.slow
def test_the_command_and_the_api_agree(own_folder, out, capsys):
    assert quickly("seed", own_folder, out, "-k", "2") == 0
    fitted = mfdiffusion.estimate(mfdiffusion.read_villages(own_folder), **MOMENTS)
    pd.testing.assert_frame_equal(pd.read_csv(out / "estimates/main.csv"), fitted.estimates)
    printed = capsys.readouterr().out
    assert f"{fitted.estimates['estimate'][1]:.3f}" in printed
    links = len(pd.read_csv(own_folder / "edges.csv"))
    assert printed.startswith("Read 7 villages, 490 households") and f"{links:,} links" in printed
    assert printed.index("CAUTION: The fit failed") < printed.index("greedy")
    ranked = pd.read_csv(out / "seeding/households.csv", dtype=str)
    advice = mfdiffusion.choose_seeds(fitted, 2, **SEEDING)
    assert list(ranked["household"]) == list(advice.households["household"])
    assert len(ranked) == 7 * 4 * 2


@pytest.mark.slow
@pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD], ids=["moments", "likelihood"])
@pytest.mark.usefixtures("no_fitting")
def test_a_saved_fit_gives_the_same_advice_without_fitting(own_folder, out, capsys, method):
    villages = mfdiffusion.read_villages(own_folder)
    fitted = mfdiffusion.estimate(villages, **method)
    fitted.save(out)
    loaded = mfdiffusion.load_estimation(out)
    for name in ("estimates", "checks", "logit", "draws"):
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(fitted, name))
    for words, new in (((), None), (("--villages", own_folder), villages)):
        assert quickly("seed", out, out, *words) == 0
        expected = mfdiffusion.choose_seeds(fitted, villages=new, **SEEDING).strategies
        pd.testing.assert_frame_equal(pd.read_csv(out / "tables/seeding_strategies.csv"), expected)
    assert set(contents(out)) <= {*OF_FITS, "manifest.json"}
    assert quickly("seed", out, out, "--draws", "5") == 1
    assert "is a saved fit, so takes no options" in capsys.readouterr().err
    assert quickly("estimate", out, out) == 1
    assert "Name the folder of the three tables" in capsys.readouterr().err


def test_settings_and_inputs_are_recorded_and_verified(own_folder, out, capsys):
    assert quickly("estimate", own_folder, out, "--seed", "7", "--moments", "case2") == 0
    manifest = json.loads((out / "manifest.json").read_text())
    assert (manifest["seed"], manifest["config"]["analyses"]["main"]["moments"]) == (7, "case2")
    assert manifest["inputs"] == {str(file): checksum(file) for file in own_folder.iterdir()}
    assert main(["verify", str(out)]) == 0
    with (own_folder / "edges.csv").open("a") as file:
        file.write("\n")
    assert main(["verify", str(out)]) == 1
    assert "edges.csv: the raw input has changed" in capsys.readouterr().out


@pytest.mark.slow
def test_our_earlier_files_go_and_the_users_stay(own_folder, out, tmp_path, capsys):
    assert quickly("seed", own_folder, out) == 0
    mine = {"notes.txt": b"mine", "tables/mine.csv": b"mine too"}
    for name, content in mine.items():
        (out / name).write_bytes(content)
    for folder in (out, tmp_path / "fresh"):
        assert quickly("estimate", own_folder, folder, "--weighting", "identity") == 0
    before = contents(out)
    assert before == contents(tmp_path / "fresh") | mine
    (out / "article.html").write_bytes(b"edited")
    assert quickly("estimate", own_folder, out) == 1
    assert "article.html: would be overwritten" in capsys.readouterr().err
    assert contents(out) == before | {"article.html": b"edited"}


def test_a_failure_while_writing_leaves_the_earlier_results(own_folder, out, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    assert quickly("estimate", own_folder, out) == 0
    before = contents(out)
    monkeypatch.setattr("mfdiffusion.api.saving.write_fit_article", full)
    assert quickly("estimate", own_folder, out, "--seed", "2") == 1
    assert contents(out) == before


def test_a_folder_of_the_first_release_is_ours_to_replace(own_folder, out):
    for name, text in {
        "estimates/main.csv": "parameter,estimate,se,ci_low,ci_high,first_step,on_edge\n",
        "seeding/households.csv": "village,strategy,rank,household,score\n",
    }.items():
        (out / name).parent.mkdir(parents=True)
        (out / name).write_text(text)
    assert quickly("estimate", own_folder, out) == 0
    assert not (out / "seeding").exists()


@pytest.mark.parametrize(
    ("there", "below", "message"),
    [
        ("file", "file/sub", "file is a file"),
        ("tables", "", "tables: cannot be written to"),
        ("config_used.yaml", "", "holds the results of the workflow"),
        ("manifest.json", "", "manifest.json: would be overwritten"),
    ],
)
@pytest.mark.usefixtures("no_fitting")
def test_out_is_checked_first(own_folder, out, capsys, there, below, message):
    out.mkdir()
    (out / there).write_bytes(b"mine")
    assert quickly("estimate", own_folder, out / below) == 1
    assert message in capsys.readouterr().err
    assert contents(out) == {there: b"mine"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--villages", "nowhere"], "nowhere: no such folder"),
        (["--seeds", "nowhere.csv"], "nowhere.csv: no such file"),
        (["--model", "endorsement"], "need the information, single_q or nested model"),
        (["--covariates", "room"], "Nearest to room: rooms"),
    ],
)
@pytest.mark.usefixtures("no_fitting")
def test_seed_refuses_before_it_fits(own_folder, out, capsys, words, message):
    assert quickly("seed", own_folder, out, *words) == 1
    assert message in capsys.readouterr().err


def test_bad_input_gives_one_line_and_no_output(own_folder, out, capsys):
    with (own_folder / "edges.csv").open("a") as file:
        file.write("1,1,nobody\n")
    assert quickly("estimate", own_folder, out) == 1
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert not out.exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nbootstrap: {}\nseed: 2\n", "line 3: seed is repeated (see line 1)"),
        ("analyses:\n  main: {draws: 5, draws: 6}\n", "line 2: draws is repeated"),
        ("villages: [1, 1.10]\n", "line 1: YAML reads 1.10 as 1.1"),
        ("villages: [no]\n", "YAML reads no as False"),
        ("months: {010: 5}\n", "YAML reads 010 as 8"),
        ("seed: 010\n", "YAML reads 010 as 8"),
        ("analyses:\n", "analyses: is empty"),
        ("analyses: [main]\n", "must hold keys and values"),
    ],
)
@pytest.mark.usefixtures("no_fitting")
def test_a_config_that_yaml_would_misread_is_refused(own_folder, out, capsys, text, message):
    (config := own_folder / "mine.yaml").write_text(text)
    assert quickly("estimate", own_folder, out, "--configfile", config) == 1
    assert message in capsys.readouterr().err


def test_users_text_stays_text_in_the_article(tmp_path, out, small_villages):
    names = ["<b>&", "007", "ಹಳ್ಳಿ"]
    villages = [replace(v, name=name) for v, name in zip(small_villages, names, strict=False)]
    folder = write_own_folder(tmp_path / "<i>", villages)
    assert quickly("seed", folder, out, "--weighting", "identity", "--covariates", "") == 0
    page = (out / "article.html").read_text(encoding="utf-8")
    assert all(f"<td>{text}<td>" in page for text in ("&lt;b&gt;&amp;", "007", "ಹಳ್ಳಿ"))
    assert "/<i>" not in page and "this advice may mislead" in page
