"""What reruns, what does not, and what never changes the results."""

import os
import shutil
import signal
import subprocess
import time

import pandas as pd
import pytest
from support.villages import write_own_folder
from support.workflow import ESTIMATES, QUICK, ROOT, command, copy_checkout, planned, snakemake

import mfdiffusion
from mfdiffusion.pipeline.load import merge

SETTINGS = QUICK | {"data_dir": "villages"}


def changed(**main):
    return merge(SETTINGS, {"analyses": {"main": main}})


@pytest.fixture(scope="module")
def built(tmp_path_factory, small_villages):
    """In a checkout of its own, whose source the tests may edit."""
    folder = copy_checkout(tmp_path_factory.mktemp("reruns"))
    write_own_folder(folder / "villages", small_villages)
    snakemake(folder, "main", settings=SETTINGS, root=folder)
    return folder


@pytest.fixture
def fresh(tmp_path, built):
    shutil.copytree(built / "villages", tmp_path / "villages")
    return tmp_path


def same(first, second, name):
    return (first / "out" / name).read_bytes() == (second / "out" / name).read_bytes()


def test_the_workflow_equals_the_api(built):
    fitted = mfdiffusion.estimate(
        mfdiffusion.read_villages(built / "villages"), draws=20, bootstrap_draws=50
    )
    pd.testing.assert_frame_equal(pd.read_csv(built / ESTIMATES), fitted.estimates)
    pd.testing.assert_frame_equal(
        pd.read_parquet(built / "out/surfaces/main.parquet"), fitted.surface, check_exact=True
    )


def test_cores_and_chunks_change_nothing(built, fresh):
    snakemake(fresh, "--cores", "1", "--", ESTIMATES, settings=SETTINGS | {"chunk_points": 700})
    assert len(list(fresh.glob("out/simulations/main/1/*.parquet"))) == 2
    for name in ("divergence/main.parquet", "surfaces/main.parquet", "estimates/main.csv"):
        assert same(built, fresh, name)


def test_two_villages_schedule_two_and_keep_their_results(built, fresh):
    subset = SETTINGS | {"villages": [5, 2]}
    assert planned(fresh, "main", settings=subset)["simulate"] == 2
    output = snakemake(fresh, "main", settings=subset, fails=True)
    assert "too few villages for two-step weights" in output
    assert "Traceback" not in output
    assert not (fresh / ESTIMATES).exists()
    assert sorted(path.name for path in (fresh / "out/villages").iterdir()) == ["2", "5"]
    assert same(built, fresh, "simulations/main/5/0.parquet")


def test_only_real_changes_rerun(built):
    def plan(settings, *arguments):
        return planned(built, "main", *arguments, settings=settings, root=built)

    axis = [
        *(f"{n / 1000:.4f}" for n in range(11)),
        "0.05",
        "0.10",
        {"start": 0.15, "stop": 1, "step": 0.05},
    ]
    assert plan(changed(grid={"q_n": axis}, weighting="two_step") | {"seed": 1}) == {}
    nested = "analyses={main: {draws: 20, switches: {centred_covariances: %s}}}"
    assert plan(SETTINGS, "--config", nested % "false") == {}
    assert plan(SETTINGS, "--config", nested % "true")["simulate"] == 7
    more_draws = plan(SETTINGS | {"bootstrap": {"draws": 60}})
    assert "bootstrap" in more_draws
    assert not {"simulate", "surface"} & set(more_draws)
    assert plan(changed(grid={"q_n": [0.07]}))["simulate"] == 7


@pytest.mark.parametrize(
    ("module", "simulations"), [("native/lanes.py", 7), ("reporting/figures.py", None)]
)
def test_editing_the_library_reruns_the_rules_that_import_it(built, module, simulations):
    path = built / "src/mfdiffusion" / module
    source = path.read_text()
    try:
        path.write_text(source + "EDITED = True\n")
        jobs = planned(built, "main", settings=SETTINGS, root=built)
    finally:
        path.write_text(source)
    assert "main_figures" in jobs
    assert jobs.get("simulate") == simulations


def test_a_users_model_runs_in_the_workflow_and_an_edit_reruns_its_jobs(fresh):
    source = (ROOT / "docs/own-model.md").read_text().split("```python\n")[1].split("```")[0]
    (fresh / "threshold.py").write_text(source)
    mine = {"model": "threshold:model", "draws": 5, "weighting": "identity"}
    settings = SETTINGS | {"villages": [1, 2], "analyses": {"mine": mine}}
    snakemake(fresh, "out/surfaces/mine.parquet", settings=settings)
    assert len(pd.read_parquet(fresh / "out/surfaces/mine.parquet")) == 16
    (fresh / "threshold.py").write_text(source.replace("tellers >= 2", "tellers >= 2 + 1"))
    jobs = planned(fresh, "out/surfaces/mine.parquet", settings=settings)
    assert jobs == {"simulate": 2, "divergence": 1, "surface": 1}


def test_a_killed_run_resumes_and_a_second_run_is_kept_out(built, fresh):
    words = command(fresh, ESTIMATES, "--no-hooks", settings=SETTINGS)
    first = subprocess.Popen(words, cwd=fresh, start_new_session=True, stderr=subprocess.DEVNULL)
    try:
        while not any(fresh.glob("out/simulations/main/*/0.parquet")):
            assert first.poll() is None
            time.sleep(0.02)
        os.killpg(first.pid, signal.SIGSTOP)
        assert "another run is writing" in snakemake(
            fresh, ESTIMATES, settings=SETTINGS, fails=True
        )
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.wait()
    assert not (fresh / ESTIMATES).exists()
    snakemake(fresh, ESTIMATES, settings=SETTINGS)
    assert same(built, fresh, "surfaces/main.parquet")
    assert same(built, fresh, "estimates/main.csv")

    damaged = fresh / "out/simulations/main/3/0.parquet"
    damaged.write_bytes(damaged.read_bytes()[:-100])
    output = snakemake(fresh, ESTIMATES, settings=SETTINGS, fails=True, bar=True)
    assert output.count("out/simulations/main/3/0.parquet: the parquet file is cut short") == 1
    assert len(output.splitlines()) < 10
    damaged.unlink()
    snakemake(fresh, ESTIMATES, settings=SETTINGS)
    assert same(built, fresh, "estimates/main.csv")


def test_one_ctrl_c_stops_a_run_and_all_its_jobs(fresh):
    words = command(fresh, ESTIMATES, settings=changed(draws=100_000), bar=True)
    run = subprocess.Popen(
        words,
        cwd=fresh,
        start_new_session=True,
        stderr=subprocess.PIPE,
        # A shell starts its background jobs deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while not any(fresh.glob("out/logs/simulate/main/*")):
            assert run.poll() is None
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGINT)
        said = run.communicate(timeout=60)[1]  # The jobs hold this pipe too.
    finally:
        run.kill()
    assert run.returncode == 130
    assert b"Traceback" not in said
    assert b"The same command resumes the run" in said
    assert len(list(fresh.glob("out/simulations/main/*/*.parquet"))) <= 2  # Those under way.


@pytest.mark.parametrize(
    ("target", "settings", "message"),
    [
        ("main", {"vilages": [1]}, "config vilages: unknown key (did you mean villages?)."),
        ("main", changed(draws=10**7), "past the limit"),
        ("main", {"data_dir": "nowhere"}, "data_dir nowhere: no such folder."),
        ("quilts", SETTINGS, "the target quilts needs IndianVillagesDataFiles.zip"),
    ],
)
def test_refusals_come_before_any_job(fresh, target, settings, message):
    output = snakemake(fresh, target, settings=settings, fails=True)
    assert message in output.splitlines()[-1]
    assert not (fresh / "out").exists()
