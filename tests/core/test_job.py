"""What a job says of itself, and what decides whether it reruns."""

from pathlib import Path

import pytest

from mfdiffusion.core.job import peak_mb
from mfdiffusion.pipeline.recipe import Recipe


def test_peak_memory_is_known_where_the_system_does_not_report_it(tmp_path):
    status = tmp_path / "status"
    status.write_text("Name:\tpython\nVmHWM:\t    2048 kB\n")
    assert peak_mb(status) == 2
    status.write_text("Name:\tpython\n")
    assert peak_mb(status) == pytest.approx(peak_mb(tmp_path / "absent"), rel=0.1)
    assert 10 < peak_mb(status) < 100_000


def test_a_recipe_follows_names_and_content_but_not_places():
    def digest(seed=2, distance=3, folder="here", content="a", code="1"):
        params = {"seed": seed, "max_distance": distance, "folder": Path(folder), "code": code}
        raw = {f"{folder}/edges.csv": content}
        return Recipe("rule", Path(folder), Path(folder, "out"), params, ["logit"], raw).digest

    assert digest() == digest(folder="/elsewhere")
    others = [digest(), digest(seed=3, distance=2), digest(content="b"), digest(code="2")]
    assert len(set(others)) == 4
