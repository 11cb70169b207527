"""What the terminal and the article say of a table of power."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.snapshot import snapshot_results

from mfdiffusion.reporting.article.pages import write_article
from mfdiffusion.reporting.planning import verdict
from mfdiffusion.studies.microfinance.study import MICROFINANCE


@pytest.mark.parametrize(
    ("power", "on_terminal", "in_article"),
    [
        ([0.5, 0.8, 0.9, 0.95], "has 10 villages and 25 told", "power has 10 villages, with 25"),
        ([0.5, 0.6, 0.7, 0.6], "best, of 20 villages and 5 told, has 70%", "best has 20 villages"),
        ([np.nan, np.nan, 0.9, 0.95], "has 20 villages and 25 told", "has 20 villages, with 25"),
    ],
)
def test_the_smallest_design_with_enough_power_is_named(power, on_terminal, in_article, tmp_path):
    designs = {"villages": [10, 10, 20, 20], "told": [5, 25, 5, 25]}
    table = pd.DataFrame(designs | {"power": power, "power_exact": 0.1})
    assert on_terminal in verdict(table)
    results = snapshot_results()
    for name in ("seeding_strategies", "seeding_models"):
        results.require(name)  # Read now, since the page goes to another folder.
    results._read["tables/seeding_power.csv"] = table.to_dict("records")
    write_article("seeding.html", replace(results, folder=tmp_path), [MICROFINANCE.templates])
    assert in_article in (tmp_path / "article.html").read_text()
