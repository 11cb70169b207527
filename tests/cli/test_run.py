"""When `mfdiffusion run` shows a bar, and what it lets through."""

import json

import pytest

from mfdiffusion.cli.progress import EVENT, Progress
from mfdiffusion.cli.run import wants_bar


@pytest.mark.parametrize("flag", ["--dag", "-n", "-np", "--rulegraph", "--summary", "--report"])
def test_flags_that_ask_for_output_get_snakemakes_own(flag, monkeypatch):
    monkeypatch.delenv("VERBOSE", raising=False)
    steering = ["main", "--cores", "2", "--config", "seed=2"]
    assert wants_bar(steering)
    assert not wants_bar([*steering, flag])
    monkeypatch.setenv("VERBOSE", "1")
    assert not wants_bar(steering)


def test_off_a_terminal_a_thousand_jobs_take_four_lines_and_notes_show_once(capsys):
    progress = Progress({"simulate": 1, "article": 10})

    def send(**event):
        progress.read(EVENT + json.dumps(event) + "\n")

    send(log="run.log", planned={"simulate": 990, "article": 1, "total": 991})
    for _ in range(990):
        send(started="simulate")
        progress.read("Note: take care.\n")
        send(finished="simulate")
    first, note, *lines = capsys.readouterr().err.splitlines()
    assert (first, note) == ("Running 991 jobs. The full log is run.log.", "Note: take care.")
    assert [line[:8] for line in lines] == ["25% done", "50% done", "75% done"]
