"""One random survey, written in every shape and format, always gives the same villages back."""

import zlib
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.random_surveys import ID_FORMS, PERIODS, UNKNOWN, assert_true, random_truth
from support.table_files import WRITERS, r_table, r_vector, write_rds, write_workbook

import mfdiffusion


def columns_of_ids(truth, save):
    rows = [dict(enumerate([*ids, str(UNKNOWN)])) for ids in truth.targets()]
    wide = pd.DataFrame(rows).fillna("")
    return wide.add_prefix("friend"), {"nominations": "friend*"}


def in_one_cell(join):
    return lambda truth, save: (
        pd.DataFrame({"friends": [join(ids) for ids in truth.targets()]}),
        {"nominations": "friends"},
    )


def tick_boxes(heading, option):
    def shape(truth, save):
        targets = truth.targets()
        boxes = {heading.format(n): [int(n in ids) for ids in targets] for n in truth.people.id}
        return pd.DataFrame(boxes), option

    return shape


def list_of_links(truth, save):
    links = truth.named.set_axis(["place", "who", "whom"], axis=1).assign(relation="kin")
    roles = {"edges_village": "place", "source": "who", "target": "whom"}
    return None, {"edges": save("links", links), **roles}


def all_pairs(truth, save):
    pairs = [
        (name, *pair, int(graph.has_edge(*pair)))
        for name, graph in truth.graphs()
        for pair in product(graph, graph)
    ]
    table = pd.DataFrame(pairs, columns=["village", "ego", "alter", "knows"])
    return None, {"edges": save("pairs", table), "linked": "knows"}


def matrices(truth, save):
    """With the columns in another order than the rows."""
    files = []
    for name, graph in truth.graphs():
        matrix = nx.to_pandas_adjacency(graph, dtype=int).iloc[:, ::-1]
        files.append(save(f"links_{name}", matrix.rename_axis("id").reset_index()))
    return None, {"edges": files}


def list_of_nodes(truth, save):
    """A row for each household, with a column for each that it names."""
    columns, _ = columns_of_ids(truth, save)
    table = pd.concat([truth.people[["village", "id"]], columns], axis=1)
    return None, {"edges": save("nodes", table), "source": "id", "target": "friend*"}


def list_across_villages(truth, save):
    """Each household also names a namesake of one of its neighbours, in another village."""
    others = truth.people.groupby("village").id.shift().fillna(truth.people.id)
    away = truth.people[["village"]].assign(ego=truth.people.id, alter=others, alter_village="Far")
    links = pd.concat([truth.named.assign(alter_village=truth.named.village), away[::3]])
    return None, {"edges": save("links", links.reset_index(drop=True))}


def list_of_positions(truth, save):
    row = {
        key: at for at, key in enumerate(zip(truth.people.village, truth.people.id, strict=True), 1)
    }
    ends = [(row[village, ego], row[village, alter]) for village, ego, alter in truth.named.values]
    table = pd.DataFrame(ends, columns=["source", "target"])
    return None, {"edges": save("rows", table), "ends": "positions"}


SHAPES = {
    "list of nodes": list_of_nodes,
    "list across villages": list_across_villages,
    "positions": list_of_positions,
    "columns of ids": columns_of_ids,
    "spaces": in_one_cell(" ".join),
    "commas": in_one_cell(",".join),
    "brackets": in_one_cell(str),
    "REDCap": tick_boxes("friend___{}", {"nominations": "friend*"}),
    "other tick boxes": tick_boxes("friend_{}", {"tick_boxes": "friend_*"}),
    "Kobo": tick_boxes("net/friends/{}", {"nominations": "net/*"}),
    "list": list_of_links,
    "all pairs": all_pairs,
    "matrices": matrices,
}
# Stata and SPSS allow only letters, digits and underscores in a name, and no digit first.
STRICT_NAMES = ("plain.dta", "encoded.dta", "plain.sav")
IDS_IN_NAMES = ("REDCap", "other tick boxes", "matrices")
COMBINATIONS = [
    (shape, file)
    for shape, file in product(SHAPES, WRITERS)
    if shape != "Kobo" or file not in STRICT_NAMES
]


@pytest.mark.parametrize(("shape", "file"), COMBINATIONS)
def test_every_shape_in_every_format(tmp_path, shape, file):
    rng = np.random.default_rng(zlib.crc32(f"{shape} {file}".encode()))
    is_strict = shape in IDS_IN_NAMES and file in STRICT_NAMES
    truth = random_truth(rng, ["H{}"] if is_strict else ID_FORMS)

    def save(name, table):
        path = tmp_path / f"{name}.{file.partition('.')[2]}"
        WRITERS[file](path, table)
        return path

    columns, options = SHAPES[shape](truth, save)
    survey = save("survey", pd.concat([truth.survey, columns], axis=1))
    tables = mfdiffusion.import_survey(survey, **truth.options, **options)
    assert_true(mfdiffusion.villages_from_frames(**tables), truth)


# These shapes belong to one format. Each writes its files, and gives the survey and the options.


def qualtrics(truth, folder):
    columns, options = columns_of_ids(truth, None)
    survey = pd.concat([truth.survey, columns], axis=1)
    headings = [[f"What is your {name}?", f'{{"ImportId":"{name}"}}'] for name in survey]
    above = pd.DataFrame(np.transpose(headings), columns=survey.columns)
    pd.concat([above, survey]).to_csv(folder / "survey.csv", index=False)
    return folder / "survey.csv", options


def list_without_header(truth, folder):
    truth.named.to_csv(folder / "links.txt", sep="\t", header=False, index=False)
    roles = {"edges_village": "1", "source": "2", "target": "3"}
    return truth.survey, {"edges": folder / "links.txt", "no_header": True, **roles}


def another_sheet(truth, folder):
    write_workbook(folder / "all.xlsx", people=truth.survey, links=truth.named)
    return folder / "all.xlsx", {"edges": folder / "all.xlsx"}


def a_sheet_for_each_village(truth, folder):
    sheets = {name: nx.to_pandas_adjacency(graph).reset_index() for name, graph in truth.graphs()}
    write_workbook(folder / "all.xlsx", people=truth.survey, **sheets)
    return folder / "all.xlsx", {"edges_sheet": list(sheets)}


def r_lists(truth, folder):
    """A list of the villages' data frames, and a list of their matrices."""
    names, graphs = zip(*truth.graphs(), strict=True)
    frames = [r_table(rows.drop(columns="village")) for _, rows in truth.survey.groupby("village")]
    matrices = [
        r_vector(
            nx.to_numpy_array(graph).ravel("F"),
            dim=[len(graph)] * 2,
            dimnames=[r_vector(graph)] * 2,
        )
        for graph in graphs
    ]
    lists = [r_vector(parts, names=names) for parts in (frames, matrices)]
    write_rds(folder / "all.rds", r_vector(lists, names=["people", "networks"]))
    return folder / "all.rds", {"edges_sheet": "networks"}


def a_file_for_each_village(ending, write, **options):
    def shape(truth, folder):
        for name, graph in truth.graphs():
            write(graph, folder / f"net_{name}.{ending}")
        return truth.survey, {"edges": folder / f"net_*.{ending}", **options}

    return shape


def one_graphml(truth, folder):
    """As igraph writes it: nodes n0, n1, ..., with their ids as an attribute."""
    whole = nx.DiGraph()
    for village, graph in truth.graphs():
        nodes = {name: f"n{len(whole) + number}" for number, name in enumerate(graph)}
        whole.add_nodes_from((nodes[name], {"name": name, "village": village}) for name in graph)
        whole.add_edges_from((nodes[one], nodes[other]) for one, other in graph.edges)
    nx.write_graphml(whole, folder / "all.graphml")
    return truth.survey, {"edges": folder / "all.graphml"}


def members(truth, folder):
    """A row for each nomination. Only a household's last row has its answers."""
    survey = truth.survey.assign(friend=truth.targets()).explode("friend").astype(object)
    survey.loc[survey.index.duplicated("last"), ["told", "age", "toilet", "joined"]] = None
    return survey, {"nominations": "friend", "members": True}


def waves(truth, folder):
    """Each wave has a share of the nominations."""
    people, targets = truth.people, truth.targets()
    rows = [
        truth.survey.assign(
            wave=wave,
            took=people.period.between(1, wave).where(people.period != UNKNOWN),
            friends=["; ".join(ids[wave - 1 :: PERIODS]) for ids in targets],
        )
        for wave in range(PERIODS, 0, -1)
    ]
    undated = dict.fromkeys(["adoption_period", "start", "periods", "period_length", "date_format"])
    return pd.concat(rows), undated | {"nominations": "friends", "wave": "wave", "adopted": "took"}


def merged_cells(truth, folder):
    links = truth.named.assign(kind="kin").set_index(["village", "ego", "alter"])
    links.to_excel(folder / "links.xlsx", merge_cells=True)
    return truth.survey, {"edges": folder / "links.xlsx"}


def write_statnet(graph, path):
    names = list(graph)[::-1]
    cells = [names.index(ends[side]) + 1 for side in (0, 1) for ends in graph.edges]
    write_rds(path, r_vector(cells, dim=[len(graph.edges), 2], vnames=names))


def write_pajek_lists(graph, path):
    number = {name: at for at, name in enumerate(graph, 1)}
    lines = [f"*Vertices {len(graph)}", *(f'{at} "{name}"' for name, at in number.items())]
    lists = (" ".join(str(number[each]) for each in (name, *graph[name])) for name in graph)
    path.write_text("\n".join([*lines, "*Arcslist", *lists]))


def write_numbered_graphml(graph, path):
    nx.write_graphml(nx.convert_node_labels_to_integers(graph, 1, label_attribute="id"), path)


def with_columns(shape):
    def in_a_frame(truth, folder):
        columns, options = shape(truth, None)
        return pd.concat([truth.survey, columns], axis=1), options

    return in_a_frame


OTHER_SHAPES = {
    "members": members,
    "waves": waves,
    "merged cells": merged_cells,
    "statnet": a_file_for_each_village("rds", write_statnet),
    "Pajek's lists": a_file_for_each_village("net", write_pajek_lists),
    "numbered GraphML": a_file_for_each_village("graphml", write_numbered_graphml),
    "REDCap's labels": with_columns(tick_boxes("Who, then? (choice={})", {"tick_boxes": "Who, *"})),
    "Qualtrics": qualtrics,
    "no header": list_without_header,
    "another sheet": another_sheet,
    "a sheet for each village": a_sheet_for_each_village,
    "R lists": r_lists,
    "one GraphML": one_graphml,
    "GraphML": a_file_for_each_village("graphml", nx.write_graphml),
    "Pajek": a_file_for_each_village("net", nx.write_pajek),
    "pandas' matrix": a_file_for_each_village(
        "csv", lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path)
    ),
    "write.table's matrix": a_file_for_each_village(
        "txt",
        lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path, sep=" ", index_label=False),
    ),
    "bare matrix": a_file_for_each_village(
        "csv",
        lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph), "%d", ","),
        no_header=True,
    ),
    "graphs": lambda truth, folder: (truth.survey, {"edges": dict(truth.graphs())}),
    "frames of matrices": lambda truth, folder: (
        truth.survey,
        {"edges": {name: nx.to_pandas_adjacency(g).iloc[::-1] for name, g in truth.graphs()}},
    ),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", OTHER_SHAPES)
def test_the_shapes_of_one_format(tmp_path, shape, seed):
    truth = random_truth(np.random.default_rng([seed, zlib.crc32(shape.encode())]))
    survey, options = OTHER_SHAPES[shape](truth, tmp_path)
    tables = mfdiffusion.import_survey(survey, **truth.options | options)
    assert_true(mfdiffusion.villages_from_frames(**tables), truth)


@pytest.mark.parametrize("form", ID_FORMS)
def test_the_written_tables_give_the_same_villages(tmp_path, form):
    truth = random_truth(np.random.default_rng(0), [form])
    mfdiffusion.import_survey(truth.survey, tmp_path, edges=truth.named, **truth.options)
    assert_true(mfdiffusion.read_villages(tmp_path), truth)
