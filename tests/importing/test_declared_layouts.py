"""Random networks with direction, weights and layers come back the same from every layout."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.table_files import r_table, write_rdata, write_workbook

import mfdiffusion

SIZE, VILLAGES, LAYERS = 7, ("North", "South"), ("advice", "kin", "work 2")
IDS = [f"h{number}" for number in range(SIZE)]


def random_nominations(rng, weighted, layered, whole):
    """`[village, who names, who is named, layer]`."""
    shape = (len(VILLAGES), SIZE, SIZE, len(LAYERS) if layered else 1)
    weights = rng.integers(1, 4, shape) if whole else rng.integers(1, 99, shape) / 16
    named = (rng.random(shape) < 0.2) & ~np.eye(SIZE, dtype=bool)[:, :, None]
    return named * (weights if weighted else 1)


def as_list(named):
    rows = [
        (VILLAGES[v], IDS[a], IDS[b], named[v, a, b, k], LAYERS[k])
        for v, a, b, k in np.argwhere(named)
    ]
    frame = pd.DataFrame(rows, columns=["village", "source", "target", "hours", "kind"])
    return frame.sample(frac=1, random_state=0)


def of_list(weighted, layered):
    return {"weight": "hours" if weighted else None, "layer": "kind" if layered else None}


def as_graphs(named):
    graphs = {name: nx.MultiDiGraph() for name in VILLAGES}
    for graph in graphs.values():
        graph.add_nodes_from(IDS)
    for village, source, target, hours, kind in as_list(named).values:
        graphs[village].add_edge(source, target, hours=hours, kind=kind)
    return graphs


def a_list(named, folder, weighted, layered):
    as_list(named).to_csv(folder / "links.csv", index=False)
    return {}, {"edges": folder / "links.csv", **of_list(weighted, layered)}


def tables_by_layer(write):
    def layout(named, folder, weighted, layered):
        tables = {kind: rows.drop(columns="kind") for kind, rows in as_list(named).groupby("kind")}
        options = {"edges": write(folder, tables), "layer_from": "tables" if layered else None}
        return {}, options | {"weight": "hours" if weighted else None}

    return layout


def sheets(folder, tables):
    write_workbook(folder / "links.xlsx", **tables)
    return folder / "links.xlsx"


def r_objects(folder, tables):
    write_rdata(folder / "links.rdata", **{name: r_table(rows) for name, rows in tables.items()})
    return folder / "links.rdata"


def matrices(named, folder, weighted, layered):
    for (v, village), k in product(enumerate(VILLAGES), range(named.shape[3])):
        matrix = pd.DataFrame(named[v, :, :, k], IDS, IDS)
        matrix.to_csv(folder / f"{LAYERS[k]}_{village}.csv")
    options = {"edges": folder / "*_*.csv", "weight_from": "cells" if weighted else None}
    return {}, options | {"layer_from": "tables" if layered else None}


def graphml(named, folder, weighted, layered):
    for village, graph in as_graphs(named).items():
        nx.write_graphml(graph, folder / f"{village}.graphml")
    return {}, {"edges": folder / "*.graphml", **of_list(weighted, layered)}


def pajek(named, folder, weighted, layered):
    for v, village in enumerate(VILLAGES):
        lines = [f"*Vertices {SIZE}", *(f'{at} "{name}"' for at, name in enumerate(IDS, 1))]
        for k in range(named.shape[3]):
            ties = named[v, :, :, k]
            lines.append(f'*{"Matrix" if k == 1 else "Arcs"} :{k + 1} "{LAYERS[k]}"')
            arcs = [(a + 1, b + 1, ties[a, b]) for a, b in np.argwhere(ties)]
            lines += [" ".join(map(str, row)) for row in (ties if k == 1 else arcs)]
        (folder / f"{village}.net").write_text("\n".join(lines))
    options = {"edges": folder / "*.net", "weight": "weight" if weighted else None}
    return {}, options | {"layer_from": "relations" if layered else None}


def columns_of_ids(named, folder, weighted, layered):
    columns = {
        f"q{k}": [" ".join(np.repeat(IDS, row)) for row in named[..., k].reshape(-1, SIZE)]
        for k in range(named.shape[3])
    }
    groups = dict(zip(LAYERS, columns, strict=False))
    options = {"layer_columns": groups} if layered else {"nominations": "q0"}
    return columns, options | {"weight_from": "repeats" if weighted else None}


def tick_boxes(named, folder, weighted, layered):
    """A weight of 3 is a tick in each of three questions."""
    columns = {
        f"q{k}{question}/{IDS[b]}": (named[:, :, b, k].ravel() > question).astype(int)
        for k, question, b in product(range(named.shape[3]), range(3), range(SIZE))
    }
    groups = [f"{name}=q{k}*" for k, name in enumerate(LAYERS)]
    options = {"layer_columns": groups} if layered else {"nominations": "q*"}
    return columns, options | {"weight_from": "repeats" if weighted else None}


def list_across_villages(named, folder, weighted, layered):
    """With a link to the other village beside every third one."""
    links = as_list(named).assign(target_village=lambda rows: rows["village"])
    away = links[::3].assign(target_village="East", hours=9)
    return {}, {"edges": pd.concat([away, links]), **of_list(weighted, layered)}


def numbered_nodes(named, folder, weighted, layered):
    graphs = {
        name: nx.convert_node_labels_to_integers(graph, label_attribute="code")
        for name, graph in as_graphs(named).items()
    }
    return {}, {"edges": graphs, "node_id": "code", **of_list(weighted, layered)}


LAYOUTS = {
    "list across villages": list_across_villages,
    "numbered nodes": numbered_nodes,
    "list": a_list,
    "frames": tables_by_layer(lambda _folder, tables: tables),
    "sheets": tables_by_layer(sheets),
    "R objects": tables_by_layer(r_objects),
    "matrices": matrices,
    "GraphML": graphml,
    "Pajek": pajek,
    "columns": columns_of_ids,
    "tick boxes": tick_boxes,
}
DECLARATIONS = list(product((None, "from-named", "to-named"), (False, True), (False, True)))[1:]


def require_same(villages, named, direction, weighted, layered, counts=False):
    """Compare with `[village, teller, hearer, layer]`, worked out on the whole arrays."""
    reverse = named.transpose(0, 2, 1, 3)
    both = named + reverse if counts and weighted else np.maximum(named, reverse)
    expected = {"to-named": named, "from-named": reverse, None: both}[direction]
    means = expected.sum(axis=(0, 1, 2)) / expected.any(axis=3).sum()
    for village, ties in zip(villages, expected, strict=True):
        links, found = village.links, np.zeros(ties.shape)
        one, other = links.pairs.T
        found[one, other], found[other, one] = links.weights[:, 0], links.weights[:, 1]
        np.testing.assert_array_equal(found, ties)
        assert links.weights.any(axis=(1, 2)).all()
        assert links.mean_weights == pytest.approx(means)
        assert (links.directed, links.weighted) == (bool(direction), weighted)
        assert links.layers == (LAYERS if layered else ())


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_weights(layout, tmp_path, monkeypatch):
    page = "mfdiffusion.reporting.article.import_page.write_import_page"
    monkeypatch.setattr(page, lambda path, _imported: path.touch())
    counts = layout in ("columns", "tick boxes")
    for seed, (direction, weighted, layered) in enumerate(DECLARATIONS):
        rng, folder = np.random.default_rng([seed, len(layout)]), tmp_path / str(seed)
        folder.mkdir()
        named = random_nominations(rng, weighted, layered, counts)
        columns, options = LAYOUTS[layout](named, folder, weighted, layered)
        asked = named.any(axis=(2, 3)) & (rng.random((2, SIZE)) < 0.8)
        survey = pd.DataFrame({"village": np.repeat(VILLAGES, SIZE), "id": IDS * 2, **columns})
        heard = rng.choice([0, 1, np.nan], (2, SIZE))
        survey = survey.assign(asked=asked.ravel(), knew=heard.ravel())
        if has_members := seed % 2 == 1:  # A second member, who answers nothing.
            survey = pd.concat([survey, survey[["village", "id"]]])
        tables = mfdiffusion.import_survey(
            survey.sample(frac=1, random_state=seed),
            folder / "out",
            household="id",
            village="village",
            periods=3,
            direction=direction,
            surveyed="asked",
            heard="knew",
            members=has_members,
            **options,
        )
        stored = mfdiffusion.read_villages(folder / "out")
        for villages in (stored, mfdiffusion.villages_from_frames(**tables)):
            require_same(villages, named, direction, weighted, layered, counts)
            np.testing.assert_array_equal([village.surveyed for village in villages], asked)
            np.testing.assert_array_equal([v.outcome("heard") for v in villages], heard == 1)
            assert not villages[0].covariates


@pytest.mark.parametrize(("direction", "weighted", "layered"), DECLARATIONS)
def test_the_readers_take_the_same_keywords(direction, weighted, layered, tmp_path):
    named = random_nominations(np.random.default_rng(1), weighted, layered, False)
    keywords = {"direction": direction, **of_list(weighted, layered)}
    frames = {
        "households": pd.DataFrame({"village": np.repeat(VILLAGES, SIZE), "household": IDS * 2}),
        "edges": as_list(named),
        "villages": pd.DataFrame({"village": VILLAGES, "periods": 3}),
    }
    for name, frame in frames.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    for villages in (
        mfdiffusion.villages_from_frames(**frames, **keywords),
        mfdiffusion.read_villages(tmp_path, **keywords),
        mfdiffusion.villages_from_graphs(as_graphs(named), 3, **keywords),
    ):
        require_same(villages, named, direction, weighted, layered)
