"""On a cluster, a fresh Snakemake with other targets plans each job again, and must agree."""

import json
import re

import pytest
from support.villages import write_own_folder
from support.workflow import QUICK, ask, snakemake

from mfdiffusion.pipeline.load import merge
from mfdiffusion.studies.registry import TARGETS

TWO = merge(QUICK, {"villages": [1, 2], "analyses": {"main": {"weighting": "identity"}}})
# They cover the targets that were asked for, and never leave the submitting process.
LOCAL = ("scorecard", "claims", "article", "manifest")


def described_jobs(folder, *arguments):
    """By rule and wildcards, a dry run's inputs and outputs. The name of the input `recipe` is a
    digest of the job's params."""
    said = ask(folder, "--dry-run", *arguments, settings=TWO)
    jobs = {}
    for rule, body in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", said, re.MULTILINE):
        lines = dict(line.strip().split(": ", 1) for line in body.splitlines())
        if "output" in lines and rule not in LOCAL:
            assert ".snakemake/recipes/" in lines["input"]
            wildcards = lines.get("wildcards", "").replace(", ", ",")
            jobs[f"{rule}:{wildcards}"] = lines["input"], lines["output"]
    return jobs


@pytest.fixture(scope="module")
def on_nodes(tmp_path_factory):
    """Every job of every target, as Snakemake plans it when it is given jobs and no target."""
    folder = tmp_path_factory.mktemp("nodes")
    submitted = described_jobs(folder, "all")
    return folder, submitted, described_jobs(folder, "--target-jobs", *submitted)


@pytest.mark.parametrize("target", ["all", *TARGETS])
def test_a_node_plans_each_job_as_the_submitting_process_did(on_nodes, target):
    folder, everything, by_node = on_nodes
    submitted = everything if target == "all" else described_jobs(folder, target)
    assert len(submitted) >= 3
    assert submitted == {job: by_node[job] for job in submitted}


def test_main_gives_the_same_results_with_a_fresh_snakemake_for_each_job(tmp_path, small_villages):
    settings, manifests = TWO | {"data_dir": "../villages"}, []
    write_own_folder(tmp_path / "villages", small_villages[:2])
    submit = tmp_path / "submit"
    submit.write_text('#!/bin/sh\nsh "$1" >&2\ncat "$1" >> ../submitted\necho $$\n')
    submit.chmod(0o755)
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", str(submit)]
    cluster += ["--jobs", "4", "--seconds-between-status-checks", "1"]
    for name, arguments in (("local", []), ("cluster", cluster)):
        (tmp_path / name).mkdir()
        snakemake(tmp_path / name, "main", *arguments, settings=settings)
        manifests.append(json.loads((tmp_path / name / "out/manifest.json").read_text()))
    assert manifests[0] == manifests[1]
    on_nodes = set(re.findall(r'"rule": "(\w+)"', (tmp_path / "submitted").read_text()))
    assert {"simulate", "score"} <= on_nodes and not on_nodes & set(LOCAL)
