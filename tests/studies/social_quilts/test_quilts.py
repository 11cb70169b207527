from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from statsmodels.discrete.discrete_model import Logit, Probit
from support.villages import write_files

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.text import read_rows
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.reporting.scorecard.verdicts import printed_rounding
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES
from mfdiffusion.studies.social_quilts import covariates, probits, simulations, theory
from mfdiffusion.studies.social_quilts.networks import PRIVATE_PAIRS, build_networks
from mfdiffusion.studies.social_quilts.random_graph import fit_random_graph
from mfdiffusion.studies.social_quilts.raw import quilts
from mfdiffusion.studies.social_quilts.raw.quilt_village import read_raw_quilt_village
from mfdiffusion.studies.social_quilts.support import measure, pool, support_by_village


def assert_printed(ours, inventory, file, rows):
    printed = np.array(read_rows(inventory.get(f"Data/{file}.csv")).cells)[rows]
    # The files have five significant digits, and drop trailing zeros.
    rounding = np.vectorize(lambda text: printed_rounding(f"{float(text):.4e}"))(printed)
    assert ours.shape == printed.shape
    assert (np.abs(ours - printed.astype(float)) <= rounding * 1.0001).all(), file


def test_all_16_columns_of_the_authors_files_in_all_75_villages(inventory, real_support):
    files = {"clustering": "Clustering06_26_2011"}
    for prefix, name in (("support", "Support"), ("inverse_support", "SupportInv")):
        files[prefix] = f"{name}_6_Vlevel06_26_2011"
        files |= {f"{prefix}_{level}": f"{name}_{level}_Vlevel06_26_2011" for level in range(1, 6)}
    for column, file in files.items():
        ours = real_support[column].to_numpy().reshape(75, 16)
        assert_printed(ours, inventory, file, [int(name) - 1 for name in ALL_VILLAGES])


def test_the_authors_pooled_files(inventory, real_support):
    for by_people, prefix, file in (
        (False, "support", "Support_Measures_Glob_06_26_2010"),
        (False, "inverse_support", "Support_Measures_GlobInv_06_26_2011"),
        (True, "support", "Support_Measures06_26_2011"),
        (True, "inverse_support", "Support_MeasuresInv06_26_2011"),
    ):
        columns = [*(f"{prefix}_{level}" for level in range(1, 6)), prefix]
        assert_printed(
            pool(real_support, by_people)[columns].to_numpy().T, inventory, file, slice(6)
        )


@pytest.mark.parametrize("seed", range(8))
def test_measures_by_counting(seed):
    context = nx.gnp_random_graph(14, 0.35, seed=seed)
    base = nx.intersection(context, nx.gnp_random_graph(14, 0.7, seed=seed + 100))
    found = measure(*(nx.to_numpy_array(g, range(14)) > 0 for g in (base, context)))
    common = {pair: len(nx.common_neighbors(context, *pair)) for pair in combinations(context, 2)}
    linked = np.array([base.has_edge(*pair) for pair in common])
    counts = np.array(list(common.values()))
    closed = [context.has_edge(*pair) for node in base for pair in combinations(base[node], 2)]
    assert found["support"] == pytest.approx((counts[linked] > 0).mean())
    assert found["support_2"] == pytest.approx((counts[linked] == 2).mean())
    assert found["inverse_support"] == pytest.approx((counts[~linked] > 0).mean())
    assert found["clustering"] == pytest.approx(np.mean(closed))


def messy_village(folder, **changed):
    texts = dict.fromkeys(quilts.QUESTIONS, "100101,0\r") | {
        "village": "1001,1,1,40\r1001,2,2,130\r1002,1,1,30\r1003,1,2,20\r",
        "survey": "01002,01,30,16\r1001,1,40,-999\r1001,2,35,5\r1001,2,35,5\r2001,1,5,5\r,1\r",
        "gps": "1001,,,3,4,3,3\r",
        "localleader": "1009,1,,1\r",
        "borrowmoney": "100101,100201,100201,100101,7777777,100301,42,0\r"
        "100102,100201\r100301,100101\r",
        "lendmoney": "100101,100201\r",
        "medic": "100201,100102\r",
    }
    files = {
        quilts.LAYOUT.format(part=p, village=1): t.encode() for p, t in (texts | changed).items()
    }
    return read_raw_quilt_village(Inventory(write_files(folder, files)), "1")


def test_every_odd_record_is_counted_and_links_need_both_flows(tmp_path):
    village = messy_village(tmp_path)
    assert set(village.quality["count"]) == {1}
    assert sorted(zip(village.quality["file"], village.quality["reason"], strict=True)) == [
        ("localleader", "person is not in the census"),
        ("nominations", "names a code, not a person"),
        ("nominations", "names an unknown id"),
        ("nominations", "names oneself"),
        ("nominations", "names someone not surveyed"),
        ("nominations", "names someone twice"),
        ("nominations", "row of someone not surveyed"),
        ("survey", "household has no record"),
        ("survey", "id is not of this village"),
        ("survey", "no valid id"),
        ("survey", "refusal or 'do not know'"),
        ("survey", "repeated id"),
        ("village", "code out of range"),
    ]
    assert list(village.survey["education"]) == [-999, 5, 16]
    networks = build_networks(village)
    assert np.argwhere(np.triu(networks["PF"])).tolist() == [[0, 2]]
    assert np.argwhere(np.triu(networks["IF"])).tolist() == [[1, 2]]
    with pytest.raises(InputError, match=r"medic1\.csv, line 2, column 2: 'x' is not a number"):
        messy_village(tmp_path, medic="100201,0\n100101,x\n")


def test_private_layers_and_gps_are_used_where_present(with_private_files):
    village = with_private_files[0]
    assert len(support_by_village({"1": build_networks(village)}, PRIVATE_PAIRS)) == len(
        PRIVATE_PAIRS
    )
    pairs = covariates.person_pairs(village)
    first, second = np.triu_indices(len(pairs.linked), 1)
    places = pairs.traits[["x", "y"]].to_numpy()
    distance = np.linalg.norm(places[first] - places[second], axis=1)
    design = np.column_stack(
        [np.ones(len(first)), pairs.supported[first, second], distance / distance.mean()]
    )
    for gps, columns in ((True, 3), (False, 2)):
        plain = Logit(pairs.linked[first, second] * 1.0, design[:, :columns]).fit(disp=False)
        found = fit_random_graph(pairs)
        assert found["full_data"] == gps
        assert (found["support"], found["se"]) == pytest.approx(
            (plain.params[1], plain.bse[1]), rel=1e-4
        )
        pairs.traits["x"] = np.nan


def test_the_collapsed_probit_equals_one_over_pairs(with_private_files):
    villages = [covariates.person_pairs(village) for village in with_private_files]
    rows = pd.concat(
        each.traits.iloc[np.nonzero(each.linked)[0]].assign(
            y=each.supported[each.linked] * 1.0, one=1
        )
        for each in villages
    )
    rows["female"] += 1
    plain = Probit(rows["y"], rows[[*covariates.PERSON_TERMS, "one"]]).fit(disp=False)
    collapsed = probits.fit_probit(probits.partner_counts(villages)["linked"])[
        "estimate"
    ].to_numpy()
    assert collapsed == pytest.approx([*plain.params, len(rows)], abs=1e-4)


def test_simulation_studies_against_theory(with_private_files):
    networks = build_networks(with_private_files[0])
    size, links = len(networks["All"]), networks["All"].sum() // 2
    by_chance = 1 - (1 - (links / (size * (size - 1) / 2)) ** 2) ** (size - 2)
    studies = {
        name: simulations.run_study(name, {"1": networks}, 30, 0) for name in simulations.STUDIES
    }
    assert studies["random_graphs"]["support"][1] == pytest.approx(by_chance, abs=0.02)
    assert studies["formation"]["support"][1] == pytest.approx(by_chance, abs=0.02)
    for study in ("formation", "measurement_error"):
        for _, rows in studies[study].dropna(subset="share").groupby("design"):
            assert (rows["support"].diff()[1:] * (1 if study == "formation" else -1) > 0).all()
    grown = simulations.grow(30, 50, "whole triangles", 0.5, np.random.default_rng(0))
    assert grown.sum() == 100


@pytest.mark.parametrize("design", ["friends of friends", "whole triangles"])
@pytest.mark.parametrize("share", [0, 0.6])
def test_growth_equals_one_step_at_a_time(design, share):
    graph, draws = nx.empty_graph(12), iter(np.random.default_rng(3).random((2000, 4)))
    while graph.number_of_edges() < 40:
        chance, *picks = next(draws)
        a, b, c = (int(pick * 12) for pick in picks)
        proposed = [(a, b)]
        if chance < share and design == "whole triangles":
            proposed += [(a, c), (b, c)]
        elif chance < share and graph[a]:
            further = list(graph[list(graph[a])[int(picks[1] * len(graph[a]))]])
            proposed = [(a, further[int(picks[2] * len(further))])]
        for i, j in proposed:
            if i != j and graph.number_of_edges() < 40:
                graph.add_edge(i, j)
    grown = simulations.grow(12, 40, design, share, np.random.default_rng(3))
    assert (grown == nx.to_numpy_array(graph)).all()


@cache
def critical_by_definition(links, m):
    def degrees(chosen):
        return np.bincount([node for link in chosen for node in link], minlength=6)

    if any(0 < degree < m for degree in degrees(links)):
        return False
    for link in links:
        rest = [other for other in links if other != link]
        subsets = (part for size in range(len(links)) for part in combinations(rest, size))
        options = [degrees(part) for part in subsets if critical_by_definition(part, m)]
        best = [d for d in options if not any((e >= d).all() and (e > d).any() for e in options)]
        if not all(any(d[node] <= degrees(links)[node] - m for d in best) for node in link):
            return False
    return True


@pytest.mark.parametrize("m", [2, 3])
def test_theory_against_its_definitions(m):
    for graph in nx.graph_atlas_g()[:209]:  # Up to six nodes.
        if graph.number_of_edges() <= 10:
            expected = critical_by_definition(tuple(graph.edges), m)
            assert theory.is_transitively_critical(graph, m) == expected
        cliques = [set(c) for c in nx.enumerate_all_cliques(graph) if len(c) == m + 1]
        covered = all(any(set(link) <= clique for clique in cliques) for link in graph.edges)
        quilt = covered and all(len(cycle) <= m + 1 for cycle in nx.simple_cycles(graph))
        assert theory.is_social_quilt(graph, m) == quilt
        assert theory.is_transitively_critical(graph, m) or not quilt


@pytest.mark.parametrize("m", [2, 3])
def test_subgame_perfect_networks_against_all_labelled_graphs(m):
    shapes, every = [], list(combinations(range(5), 2))
    for links in (part for size in range(1, 11) for part in combinations(every, size)):
        graph = nx.Graph(links)
        enough = all(degree >= m for _, degree in graph.degree)
        if enough and not any(nx.is_isomorphic(graph, shape) for shape in shapes):
            shapes.append(graph)
    assert sum(len(graph) <= 5 for graph in theory.subgame_perfect_graphs(m)) == len(shapes)


def test_the_known_examples():
    hung = nx.Graph(["ab", "bc", "ca", "ad", "de", "ea", "bf", "fg", "gb"])
    assert theory.is_transitively_critical(hung, 2)
    assert theory.is_transitively_critical(nx.complete_graph(3), 2)
    assert not theory.is_transitively_critical(nx.complete_graph(4), 2)
    with pytest.raises(InputError, match="limit is 7"):
        theory.is_transitively_critical(nx.cycle_graph(8), 2)
