"""No setting is silently ignored."""

import pytest
import yaml
from support.fits import CONFIG, LIKELIHOOD, SEEDING, quickly

import mfdiffusion
from mfdiffusion.api.request import as_settings, request_fit
from mfdiffusion.cli.main import main
from mfdiffusion.pipeline.load import load_config

pytestmark = pytest.mark.usefixtures("blank_figures")


@pytest.mark.parametrize(
    ("method", "from_file", "ignored"),
    [
        ("moments", {"likelihood": {"chains": 3}, "bootstrap": {"draws": 9}}, "likelihood.chains"),
        ("moments", {"results_dir": "here", "seed": 4}, "results_dir"),
        ("moments", {"analyses": {"fine": {"draws": 9}}}, "analyses.fine.draws"),
        ("moments", {"analyses": {"other": {"draws": 9}}}, "analyses.other"),
        ("moments", {"seeding": {"k": 2}}, "seeding.k"),
        ("likelihood", {"analysis_defaults": {"draws": 9}}, "analyses.main.draws"),
        ("likelihood", {"likelihood": {"fold_sweeps": 200, "chains": 3}}, "likelihood.fold_sweeps"),
        ("likelihood", {"analyses": {"main": {"extra_periods": 1}}}, None),
        ("moments", {"analyses": {"main": {"like": "fine"}, "fine": {"draws": 9}}}, None),
        ("likelihood", as_settings(load_config()), None),
    ],
)
def test_a_fit_names_the_keys_of_a_config_that_it_does_not_use(method, from_file, ignored):
    notes = request_fit({}, method, from_file=from_file).notes
    expected = f"the config's {ignored}: no effect on this fit by the {method}."
    assert notes == ((expected,) if ignored else ())


def test_keywords_of_the_other_method_are_named_on_the_terminal_and_in_the_article(
    small_villages, tmp_path, capsys
):
    fit = mfdiffusion.estimate(small_villages[:1], draws=5, bootstrap_draws=5, **LIKELIHOOD)
    fit.save(tmp_path)
    note = "the method likelihood has no use for draws, bootstrap_draws."
    assert note in capsys.readouterr().err
    assert note in (tmp_path / "article.html").read_text(encoding="utf-8")
    assert request_fit({"max_sweeps": 100}).notes == (
        "the method moments has no use for max_sweeps.",
    )


@pytest.mark.parametrize(
    "keyword", [{"threads": 0}, {"covariates": "rooms"}, {"k": 2}, {"drws": 5}]
)
def test_a_keyword_that_cannot_be_honoured_is_refused(small_villages, keyword):
    with pytest.raises(mfdiffusion.ConfigError, match=next(iter(keyword))):
        mfdiffusion.estimate(small_villages, **keyword)


def test_seeding_from_a_saved_fit_names_the_settings_that_would_change_the_fit(
    own_folder, tmp_path, capsys
):
    fit, out, config = tmp_path / "fit", tmp_path / "out", tmp_path / "other.yaml"
    assert quickly("estimate", own_folder, fit, "--seed", "3") == 0

    def notes(settings):
        config.write_text(yaml.safe_dump(settings))
        capsys.readouterr()
        assert main(f"seed {fit} --out {out} --configfile {config} --quiet".split()) == 0
        return capsys.readouterr().err

    same = {key: CONFIG[key] for key in ("analyses", "bootstrap", "seeding")} | {"seed": 3}
    assert "no effect" not in notes(same)
    other = {"seeding": SEEDING, "seed": 1, "covariates": ["rooms"], "villages": ["1"]}
    note = "covariates, seed, villages: no effect, as the saved fit is used as it is."
    assert note in notes(other)
    assert note in (out / "article.html").read_text(encoding="utf-8")


def test_a_fit_beside_its_tables_is_named_and_can_be_used(own_folder, tmp_path, capsys):
    assert quickly("estimate", own_folder, own_folder, "--method", "likelihood") == 0
    saved = (own_folder / "estimates/main.csv").read_bytes()
    assert quickly("seed", own_folder, tmp_path / "again") == 0
    assert f"To use the saved fit, name {own_folder / 'fit'}." in capsys.readouterr().err
    assert (tmp_path / "again/estimates/main.csv").read_bytes() != saved
    assert quickly("seed", own_folder / "fit", tmp_path / "used") == 0
    assert (tmp_path / "used/estimates/main.csv").read_bytes() == saved
