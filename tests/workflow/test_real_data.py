"""The workflow on the real data, against the committed snapshot."""

import pandas as pd
from support.workflow import ROOT, snakemake

from mfdiffusion.pipeline.reference import compare

REFERENCE = ROOT / "results" / "reference"


def test_main_quilts_and_welfare_equal_the_snapshot(tmp_path, data_dir):
    output = snakemake(tmp_path, "main", "quilts", "welfare", settings={"data_dir": str(data_dir)})
    results = tmp_path / "results" / "karnataka"
    assert "differs from the public release" not in output
    assert "SYNTHETIC" not in output
    assert output.count("Note: welfare") == 1
    differences, compared = compare(results, REFERENCE)
    of_all_targets = ("is missing", "scorecard", "claims")
    others = [text for text in differences if any(word in text for word in of_all_targets)]
    assert differences == others
    assert compared - len(others) == 9

    ours, whole = (pd.read_csv(folder / "scorecard.csv") for folder in (results, REFERENCE))
    assert list(ours["verdict"]) == list(whole[whole["source"].isin(ours["source"])]["verdict"])
    assert whole[whole["verdict"] == "differs"]["note"].notna().all()
    assert (results / "article.html").read_text().count("<dt>Rule</dt>") == 6
    assert list(pd.read_csv(results / "tables/claims.csv")["verdict"]).count("holds") == 4
    for file in results.glob("tables/welfare_*"):
        assert "6 of the paper" in file.read_text()
