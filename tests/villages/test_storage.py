"""What is stored comes back whole."""

from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq
import pytest

from mfdiffusion.villages.links import Links
from mfdiffusion.villages.storage import read_village_files, write_villages
from mfdiffusion.villages.village import build_village, in_common_units


def random_village(name, rng, directed, layers):
    size = int(rng.integers(1, 12))
    links = Links.among(rng.integers(size, size=(rng.integers(0, 20), 2)))
    if directed or layers:
        weights = rng.integers(0, 3, (len(links), 2, max(len(layers), 1))).astype(float)
        weights[:, 1] = weights[:, int(directed)]
        links = Links(links.pairs, weights, directed, True, layers)
    return build_village(
        name,
        np.array([f"h{number}" for number in rng.permutation(size)], object),
        links,
        rng.random(size) < 0.3,
        {"adopted": rng.choice([0, 1, np.nan], size)},
        covariates={"date": rng.normal(size=size), "weight": rng.normal(size=size)},
        adoption_period=rng.integers(0, 4, size),
        periods=int(rng.integers(3, 9)),
        surveyed=rng.random(size) < 0.5,
        why_incomplete=f"{name} lacks something.",
    )


def content(village):
    links = village.links
    arrays = [
        village.households,
        links.pairs,
        village.leader,
        village.surveyed,
        village.outcome(),
        village.known("adopted"),
        village.adoption_period,
        *village.covariates.values(),
    ]
    weights = None if links.weights is None else links.weights.tolist()
    fields = (
        village.name,
        village.periods,
        village.why_incomplete,
        links.directed,
        links.layers,
        links.mean_weights,
    )
    return [each.tolist() for each in arrays], weights, fields


@pytest.mark.parametrize("seed", range(24))
def test_random_villages_come_back_whole(tmp_path, seed):
    rng, files = np.random.default_rng(seed), (tmp_path / "households", tmp_path / "links")
    kind = seed % 2 == 1, ("kin", "a: b") if seed % 3 == 0 else ()
    villages = [random_village(str(number), rng, *kind) for number in range(1 + seed // 8)]
    villages = in_common_units(villages)
    write_villages(*files, villages)
    assert list(map(content, read_village_files(*files))) == list(map(content, villages))


def test_only_files_that_an_earlier_release_would_misread_get_version_2(tmp_path, small_villages):
    def version(villages):
        write_villages(tmp_path / "households", tmp_path / "links", villages)
        return pq.read_schema(tmp_path / "households").metadata[b"mfdiffusion.format_version"]

    first = small_villages[0]
    assert version([first]) == b"1"
    assert (
        version(small_villages)
        == version([replace(first, unknown={"adopted": first.leader})])
        == b"2"
    )
