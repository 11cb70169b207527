import re

import pytest

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.core.layout import workflow_root
from mfdiffusion.inference.moments.config import share_sweeps
from mfdiffusion.model.specification import count_points
from mfdiffusion.pipeline.checks import check_settings, check_target
from mfdiffusion.pipeline.load import load_config, read_yaml
from mfdiffusion.pipeline.plan import Plan
from mfdiffusion.pipeline.yaml_text import refuse_numeric_words
from mfdiffusion.studies.microfinance.likelihood.efforts import effort_of, similar_effort_of


def main_with(**keys):
    return {"analyses": {"main": keys}}


def span(stop, step):
    return {"start": 0, "stop": stop, "step": step}


def test_the_published_grids():
    sizes = {
        name: entry.specification().grid.size for name, entry in load_config().analyses.items()
    }
    assert (sizes["main"], sizes["endorsement_degree"], sizes["wp_information"]) == (
        1209,
        6912,
        361,
    )


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        ({"sed": 3}, r"config sed: unknown key \(did you mean seed\?\)"),
        (main_with(drawz=3), "analyses.main.drawz: unknown key .*draws"),
        (main_with(grid={"q_n": [0.5, 1.2]}), "grid.q_n: 1.2 is not a probability"),
        (main_with(grid={"q_p": [float("nan")]}), "nan is not a probability"),
        (main_with(grid={"q_p": []}), "needs from 1 value"),
        (main_with(grid={"q_p": span(1, 0)}), "greater than 0"),
        (main_with(grid={"q_p": span(1, 1e-12)}), "limit of 2,001"),
        (main_with(grid={"q_p": span(1, 0.001), "q_n": span(1, 0.001)}), "limit of 100,000"),
        (main_with(grid={"rho": [0]}), "information model has no such axis"),
        (main_with(draws=10**9), "past the limit of 100,000"),
        (main_with(draws=True), "draws"),
        (main_with(model="magic"), "not 'magic'"),
        (main_with(switches={"centred_covariances": "perhaps"}), "valid boolean"),
        (main_with(like="main"), "refer to each other"),
        (main_with(like="nobody"), "no analysis 'nobody'"),
        ({"analyses": {"../up": {}}}, "should match pattern"),
        ({"analyses": None}, "config analyses"),
        ({"audit": {"seeds_by_draws": {75: 0, 300: 0, 1200: 0}}}, "at least one"),
        ({"audit": {"specifications": {"Mine": {"model": "distance"}}}}, "q_n and q_p"),
        ({"villages": [1, 1]}, "listed twice"),
        ({"villages": []}, "empty"),
        ({"synthetic": {"q_n": -0.1}}, "synthetic.q_n"),
    ],
)
def test_bad_settings_are_named(overlay, message):
    with pytest.raises(ConfigError, match=message):
        load_config(overlay)


def test_text_from_the_command_line_means_what_it_says():
    grid = {"q_n": ["0.10", {"start": "0", "stop": "0.1", "step": "0.05"}]}
    typed = load_config(main_with(draws="75", grid=grid, switches={"centred_covariances": "false"}))
    assert typed == load_config(main_with(draws=75, grid={"q_n": [0, 0.05, 0.1]}))
    assert load_config({"audit": {"seeds_by_draws": {"75": "3"}}}).audit.seeds_by_draws[75] == 3


def test_a_saved_config_reads_back_the_same():
    config = load_config({"villages": [2, 1], "audit": {"specifications": {"Months": None}}})
    assert config.audit.specifications["Months"] is None
    assert load_config(config.model_dump(mode="json", by_alias=True)) == config


@pytest.mark.parametrize("file", sorted((workflow_root() / "config").glob("*.yaml")), ids=str)
def test_shipped_overlays_are_valid(file):
    assert (load_config(read_yaml(file)) == load_config()) == (file.name == "config.yaml")


def test_analyses_share_a_sweep_only_if_they_share_their_simulation_options():
    added = {"two": {"moments": "case2"}, "monthly": {"period": "months"}}
    config = load_config({"analyses": added})
    sweeps, sweep_of = share_sweeps(
        {n: entry.specification() for n, entry in config.analyses.items()}
    )
    assert {sweep_of[name] for name in ("two", "wp_information", "single_q")} == {"main"}
    assert sweep_of["monthly"] == "monthly"
    endorsing = {sweep for name, sweep in sweep_of.items() if name.startswith("endorsement")}
    assert endorsing == {"endorsement_eigenvector"}
    assert sweeps["endorsement_eigenvector"].options.teller_weights == "eigenvector"
    assert sweeps["endorsement_eigenvector"].other_weights == ("degree", "equal")
    assert sweeps["main"].other_weights == ()
    # The single q adds the 8 values of q_n that the q_p axis lacks.
    assert count_points(sweeps["main"].points()) == 1209 + 8


def test_a_data_dir_is_never_replaced_by_synthetic_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Plan(load_config()).run.origin.kind == "synthetic"
    with pytest.raises(InputError, match="no such folder"):
        Plan(load_config({"data_dir": "missing"}))
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "notes.txt").touch()
    with pytest.raises(InputError, match="none of the data sets"):
        Plan(load_config())


def test_the_plan_refuses_what_the_data_cannot_give(own_folder):
    plan = Plan(load_config({"data_dir": str(own_folder)}))
    assert plan.targets == ["main", "exact", "audit", "likelihood", "seeding"]
    assert "The target quilts is left out" in " ".join(plan.notes(everything=True))
    with pytest.raises(InputError, match=r"the target welfare needs main_dataset\.dta"):
        check_target(plan, "welfare")
    with pytest.raises(ConfigError, match="has no village 99"):
        check_settings(Plan(load_config({"data_dir": str(own_folder), "villages": [1, 99]})))
    with pytest.raises(ConfigError, match="braces"):
        check_settings(Plan(load_config({"data_dir": str(own_folder), "results_dir": "{out}"})))
    with pytest.raises(ConfigError, match="inside data_dir"):
        check_settings(
            Plan(load_config({"data_dir": str(own_folder), "results_dir": str(own_folder / "out")}))
        )


@pytest.mark.parametrize(
    ("size", "parts"), [(400, [200, 100, 20]), (19, [9, 4, 1]), (1, [1, 1, 1])]
)
def test_the_lighter_fits_never_aim_for_an_effective_size_of_zero(size, parts):
    section = load_config({"likelihood": {"effective_size": size}}).likelihood
    efforts = [
        effort_of("leader", section),
        similar_effort_of("placebo", section),
        section.fold_effort,
    ]
    assert [effort.effective_size for effort in efforts] == parts


@pytest.mark.parametrize(
    "mended", ["villages=[1.10]", "covariates=[1.10]", "data_dir=./1.10", "results_dir=./1.10"]
)
def test_a_name_that_snakemake_would_read_as_a_number_gets_a_mend_that_suits_its_key(mended):
    key = mended.partition("=")[0]
    with pytest.raises(ConfigError, match=re.escape(f"read as 1.1. Write {mended}.")):
        refuse_numeric_words(["--config", f"{key}=1.10"])
    refuse_numeric_words(["--config", mended])
