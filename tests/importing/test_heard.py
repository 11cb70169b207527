"""The answers to whether a household had heard, from the survey to the villages."""

import networkx as nx
import numpy as np
import pytest
from support.surveys import imported, ring_survey, values_of

import mfdiffusion
from mfdiffusion import ConfigError, InputError
from mfdiffusion.importing.survey.recoding import with_placebo
from mfdiffusion.villages.answers import answers_of
from mfdiffusion.villages.description import describe_villages
from mfdiffusion.villages.storage import read_village_files, write_villages

SURVEY = ring_survey(size=6, villages=["North"]).assign(
    told=[1, 1, 0, 0, 0, 0], knew=["no", "no", "no", None, "yes", "no"]
)
ROLES = {"leader": "told", "adoption_period": "joined"}


def answers(village):
    asked, heard, _overruled = answers_of(village, "adopted")
    return np.where(asked, heard, None).tolist()


def test_a_taker_or_leader_is_overruled_and_a_blank_stays(capsys):
    tables = imported(SURVEY, heard="knew", **ROLES)
    assert values_of(tables, "heard") == [0, 0, 0, None, 1, 0]
    assert "knew is 0 for 2 takers and 1 other leader" in capsys.readouterr().err
    villages = mfdiffusion.villages_from_frames(**tables)
    assert answers(villages[0]) == [1, 1, 0, None, 1, 1] and not villages[0].covariates
    assert not villages[0].why_incomplete
    assert answers_of(villages[0], "adopted").overruled.sum() == 3
    assert "had heard: 5 households (4 had, 1 had not)" in describe_villages(villages)


@pytest.mark.slow
def test_the_answers_survive_files_storage_and_subsets(tmp_path):
    imported(SURVEY, out=tmp_path / "tables", heard="knew", **ROLES)
    files = tmp_path / "households.parquet", tmp_path / "edges.parquet"
    write_villages(*files, mfdiffusion.read_villages(tmp_path / "tables"))
    assert answers(read_village_files(*files)[0].subset(np.array([3, 2, 4]))) == [None, 0, 1]
    assert "heard" not in mfdiffusion.read_villages(tmp_path / "tables", heard="")[0].outcomes


def test_an_undeclared_column_is_a_covariate_with_a_note(capsys):
    tables = imported(SURVEY.assign(heard=[0, 1] * 3), covariates="heard", **ROLES)
    assert "--heard heard" in capsys.readouterr().err
    (village,) = mfdiffusion.villages_from_frames(**tables)
    assert list(village.covariates) == ["heard"] and "heard" not in village.outcomes
    assert "--heard heard" in capsys.readouterr().err
    (village,) = mfdiffusion.villages_from_frames(**tables, heard="heard")
    assert answers(village) == [1, 1, 0, 1, 0, 1] and not village.covariates


def test_the_column_has_no_other_role():
    with pytest.raises(ConfigError, match="knew says who heard"):
        imported(SURVEY, heard="knew", covariates="knew")
    tables = imported(SURVEY, heard="knew", **ROLES)
    with pytest.raises(InputError, match="heard has a role of its own"):
        mfdiffusion.villages_from_frames(**tables, covariates="heard")
    with pytest.raises(InputError, match="cannot be the placebo"):
        with_placebo(mfdiffusion.villages_from_frames(**tables), "Heard")


@pytest.mark.parametrize(("cell", "message"), [(2, "not 0 or 1"), (None, "blank in every row")])
def test_other_answers_are_refused(cell, message):
    with pytest.raises(InputError, match=message):
        imported(SURVEY.assign(knew=cell), heard="knew")


def test_a_node_without_the_attribute_was_not_asked():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: True, 2: False}, "Knew")
    (village,) = mfdiffusion.villages_from_graphs({"A": graph}, 2, heard="Knew")
    assert answers(village) == [1, None, 0]
