"""A file is read as its format defines."""

import zipfile

import openpyxl
import pyreadstat
import pytest
from support.surveys import imported, links_of, ring_links, ring_survey, values_of

from mfdiffusion import InputError

ONE = ring_survey(size=4, villages=["North"])
RING = ring_links(size=4, villages=["North"])


def write_merged(path, rows, merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path)
    return path


@pytest.mark.parametrize("below", [None, [None, None, 1, 2], [None, None, "friend a", "friend b"]])
def test_merged_titles_headings_and_values(tmp_path, below):
    header = [["village", "id", "Friends"], *([below] if below else [])]
    rows = [["Our survey"], *header, ["North", 1, 2, 4], [None, 2], [None, 3, 2, 4], [None, 4]]
    merged = ["A1:D1", "C2:D2", *(["A2:A3", "B2:B3", "A4:A7"] if below else ["A3:A6"])]
    assert links_of(imported(write_merged(tmp_path / "a.xlsx", rows, merged))) == RING


def test_merged_cells_in_open_document(tmp_path):
    def cell(text, more=""):
        opening = f'<table:table-cell office:value-type="string" {more}>'
        return f"{opening}<text:p>{text}</text:p></table:table-cell>"

    rows = [cell("ego") + cell("alter")]
    for ego in (1, 3):
        rows.append(cell(ego, 'table:number-rows-spanned="2"') + cell(2))
        rows.append("<table:covered-table-cell/>" + cell(4))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="a">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert links_of(imported(ONE, edges=tmp_path / "a.ods")) == RING


def links_in(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    edges = imported(ONE, edges=tmp_path / name, **options)["edges"]
    return sorted(" ".join(map(str, row[1:])) for row in edges.values)


GRAPHML = """<graphml>
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
<key id="kind" for="all"><default>kin</default></key>
<graph edgedefault="directed">
<edge source="1" target="2"/>
<edge source="2" target="3" directed="false"><data key="kind">work</data></edge>
<edge source="3" target="4"><data key="w">0</data></edge>
<node id="1"/><node id="2"/><node id="3"/><node id="4"/>
</graph></graphml>"""


def test_graphmls_defaults_and_mixed_edges(tmp_path):
    assert links_in(tmp_path, "a.graphml", GRAPHML) == ["1 2", "2 3"]
    options = {"direction": "to-named", "weight": "weight", "layer": "kind"}
    expected = ["1 2 2 kin", "2 3 2 work", "3 2 2 work"]
    assert links_in(tmp_path, "a.graphml", GRAPHML, **options) == expected


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 4\n*Arcs\n1 2 0.5\n1 3 1 c Blue\n3 4 0.0\n",
        "*vertices 4\n2 2 0.1 0.2 0.5 box\n*Arcslist\n1 2 3\n4\n",
        "*Vertices 4\n*Matrix\n0.00 0.25\n1.00 0\n" + "0 0 0 0\n" * 3,
        "*Network a\n*Vertices 4\n*Arcs\n1 2\n1 3\n*Partition b\n*Vertices 4\n1\n1\n2\n2\n",
        '*Vertices 4\n4 "1"\n1 "4"\n*Arcs :1 "a"\n4 2\n*Matrix :2\n' + "0 0 0 0\n" * 3 + "0 0 1 0",
    ],
)
def test_pajeks_forms(tmp_path, text):
    assert links_in(tmp_path, "a.paj", text, direction="to-named") == ["1 2", "1 3"]


def test_a_pajek_line_may_give_its_relation(tmp_path):
    text = '*Vertices 4\n*Arcs :1 "kin"\n*Arcs :2 "close work"\n*Arcs\n1: 1 2\n2: 3 4 2.5\n'
    found = links_in(tmp_path, "a.net", text, layer_from="relations", weight="weight")
    assert found == ["1 2 1.0 kin", "3 4 2.5 close work"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.net", "*Vertices 4\n*Edges\n1 5\n", "line 3: '5' is no vertex's number"),
        ("a.net", "*Vertices 4\n*Edges\n1 2\n3", "line 4: a link needs two vertices"),
        ("a.net", "*Vertices 4\n*Edges\n1 2 0,5", "line 3: the weight '0,5' is not a number"),
        ("a.net", "*Vertices 4\n*Matrix\n0 1 0 0\n", "has 4 entries, but 4 vertices need 16"),
        ("a.net", "*Vertices 4 2\n*Edges\n1 3\n", "two kinds of vertex"),
        ("a.net", "*Vertices 4\n*Edges\n1 3\n" * 2, "line 4: begins a second network"),
        ("a.graphml", GRAPHML.replace('key="w"', 'key="x"'), "uses the key 'x'"),
        ("a.graphml", GRAPHML.replace('id="4"', 'id="3"'), "two nodes have the id '3'"),
        ("a.graphml", GRAPHML.replace("<node", "<hyperedge/><node"), "has hyperedges"),
        *(
            (f"a.{ending}", "text", r"or cut short( or locked)?\.$")
            for ending in ("graphml", "dta", "sav", "rds", "xlsx", "parquet")
        ),
    ],
)
def test_a_faulty_file_is_refused_in_plain_words(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        links_in(tmp_path, name, text)


def test_survey_solutions_codes_are_no_answers():
    survey = ONE.assign(
        age=[30, -999999999, 40, 50],
        crop=["rice", "ragi", "##N/A##", "rice"],
        joined=[1, 0, -999999999, 2],
        friend2="##N/A##",
    )
    tables = imported(survey, covariates=["age", "crop"], adoption_period="joined")
    assert values_of(tables, "age") == [30, None, 40, 50]
    assert values_of(tables, "crop") == ["rice", "ragi", "", "rice"]
    assert values_of(tables, "adopted") == [1, 0, None, 1] and links_of(tables) == RING


@pytest.mark.parametrize(
    ("form", "name", "encoding"),
    [
        ("stata 13", "Алур", "cp1251"),
        ("stata 13", "Alūr", "utf8"),
        ("stata 13", "Café", "latin-1"),
        ("stata 14", "Café", "cp1252"),
        ("spss", "Алур", "cp1251"),
        ("spss with a code page", "Алур", "cp1251"),
    ],
)
def test_the_encoding_reaches_stata_and_spss(tmp_path, form, name, encoding):
    text = name.encode(encoding)
    survey = ONE.assign(village="Z" * len(text))
    path = tmp_path / ("a.sav" if "spss" in form else "a.dta")
    if "spss" in form:
        pyreadstat.write_sav(survey, path)
    else:
        survey.to_stata(path, write_index=False, version=117 if "13" in form else 118)
    content = path.read_bytes().replace(b"Z" * len(text), text)
    if "code page" in form:
        content = content.replace((65001).to_bytes(4, "little"), (1252).to_bytes(4, "little"))
    path.write_bytes(content)
    assert set(imported(path, encoding=encoding)["villages"]["village"]) == {name}


def test_text_that_is_utf8_as_declared_stays_so(tmp_path):
    survey = ONE.assign(village="Alūr")
    survey.to_stata(tmp_path / "a.dta", write_index=False, version=118)
    pyreadstat.write_sav(survey, tmp_path / "a.sav")
    for name in ("a.dta", "a.sav"):
        tables = imported(tmp_path / name, encoding="cp1252")
        assert list(tables["villages"]["village"]) == ["Alūr"]
