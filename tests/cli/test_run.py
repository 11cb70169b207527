"""When `mfdiffusion run` shows a bar, and what it lets through."""

import json
import logging

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from mfdiffusion.cli.progress import EVENT, Progress
from mfdiffusion.cli.run import wants_bar
from snakemake_logger_plugin_mfdiffusion import LogHandler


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


def logged(capfd, **fields):
    """What the logger of `mfdiffusion run` says of an error."""
    handler = LogHandler.__new__(LogHandler)
    handler.emit(logging.makeLogRecord({"levelno": logging.ERROR, **fields}))
    return capfd.readouterr().err


def test_slurms_reason_for_killing_a_job_reaches_the_user(capfd, tmp_path):
    reason = "SLURM-job '7' failed, SLURM status is: 'OUT_OF_MEMORY'."
    job = {"rule_name": "logit", "log": ["logit.log"], "rule_msg": reason}
    assert logged(capfd, event=LogEvent.JOB_ERROR, **job).splitlines()[1] == reason

    killed = "slurmstepd: error: *** JOB 7 ON node CANCELLED AT 10:00:00 DUE TO TIME LIMIT ***"
    (log := tmp_path / "7.log").write_text(f"Building DAG of jobs...\n{killed}\n")
    said = logged(capfd, event=LogEvent.GROUP_ERROR, groupid="simulations", aux_logs=[str(log)])
    assert said.splitlines() == [f"A batch of the group simulations failed. Its log: {log}", killed]
