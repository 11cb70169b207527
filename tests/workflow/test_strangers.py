"""Away from the checkout: installed, as a module, on odd paths and on a cold cache."""

from dataclasses import replace

import pandas as pd
import pytest
import yaml
from support.villages import write_own_folder, write_raw_folder
from support.workflow import (
    ESTIMATES,
    QUICK,
    ROOT,
    copy_checkout,
    environment,
    planned,
    run,
    snakemake,
)

from mfdiffusion.pipeline.load import merge

TWO = merge(QUICK, {"analyses": {"main": {"weighting": "identity"}}})


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_it_runs_in_an_empty_folder(tmp_path, own_folder, source):
    checkout = copy_checkout(tmp_path / "checkout")
    python = environment(tmp_path / "environnement à moi")
    pip = [python, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    if source == "wheel":
        run([*pip, "wheel", *offline, "-w", "dist", checkout], tmp_path)
        package = next(tmp_path.glob("dist/*.whl"))
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            run([*git, *step], checkout)
        package = f"git+{checkout.as_uri()}"
    run([*pip, "install", *offline, "--ignore-installed", package], tmp_path)
    checkout.rename(tmp_path / "gone")
    (folder := tmp_path / "empty").mkdir()
    quick = ["--config", "villages=[1,2]", "analysis_defaults={weighting: identity, draws: 20}"]
    words = [python.with_name("mfdiffusion"), "run", "--cores", "2", "main", *quick]
    run(words, folder)
    assert "_workflow/scripts" in (folder / "results/synthetic/logs/article.log").read_text()
    assert len(pd.read_csv(folder / "results/synthetic/estimates/main.csv")) == 2
    assert "Synthetic data" in (folder / "results/synthetic/article.html").read_text()
    fit = ["estimate", own_folder, "--method", "likelihood", "--max-sweeps", "200", "--out", "fit"]
    run([words[0], *fit], folder)
    assert "outside" in set(pd.read_csv(folder / "fit/estimates/main.csv")["parameter"])


def test_spaces_accents_and_read_only_data_saved_with_semicolons(tmp_path, small_villages):
    checkout = copy_checkout(tmp_path / "mon dépôt")
    data = write_raw_folder(tmp_path / "mes données $HOME", small_villages[:4])
    for file in data.rglob("*.csv"):
        text = file.read_text().replace(",", ";").replace("\t", ";").replace("\n", "\r\n")
        file.write_bytes(text.encode("utf-8-sig"))
    for path in [data, *data.rglob("*")]:
        path.chmod(0o555)
    before = {path: path.stat().st_mtime_ns for path in [data, *data.rglob("*")]}
    settings = TWO | {"data_dir": str(data), "results_dir": "mes résultats", "villages": [1, 2]}
    python = environment(checkout / ".venv")
    cold = {"NUMBA_CACHE_DIR": ""}
    snakemake(checkout, "main", settings=settings, root=checkout, python=python, env=cold)
    assert any(checkout.glob("src/mfdiffusion/model/kernels/__pycache__/*.kernel"))
    assert (checkout / "mes résultats/scorecard.csv").exists()
    assert before == {path: path.stat().st_mtime_ns for path in [data, *data.rglob("*")]}
    whole_sample = settings | {"villages": None}
    assert "vilno_6.csv is missing" in snakemake(
        checkout, "main", settings=whole_sample, fails=True
    )


def test_as_a_module_on_two_copies_of_a_village_with_hostile_names(tmp_path, small_villages):
    names = ["../Ré d", "{x}; $(touch hacked)"]
    write_own_folder(
        tmp_path / "villages",
        [replace(small_villages[0], name=name, covariates={}) for name in names],
    )
    example = (ROOT / "docs/workflow.md").read_text().split("```python\n")[1].split("```")[0]
    (tmp_path / "Snakefile").write_text(example)
    settings = {"diffusion": TWO | {"data_dir": "villages"}}
    assert "welfare_analysis" not in " ".join(planned(tmp_path, settings=settings, root=tmp_path))
    snakemake(tmp_path, settings=settings, root=tmp_path)
    assert (tmp_path / ESTIMATES).exists()
    by_village = dict(
        list(pd.read_parquet(tmp_path / "out/divergence/main.parquet").groupby("village"))
    )
    first, second = (by_village[name].reset_index() for name in names)
    assert first["empirical"].equals(second["empirical"])
    assert (first["divergence"] != second["divergence"]).mean() > 0.9
    assert not list(tmp_path.rglob("hacked"))


def test_the_conda_environment_has_the_pinned_versions():
    pins = {
        line.split(";")[0].strip()
        for line in (ROOT / "envs/requirements.txt").read_text().splitlines()
    }
    listed = yaml.safe_load((ROOT / "envs/mfdiffusion.yaml").read_text())["dependencies"][-1]["pip"]
    assert set(listed) <= pins
