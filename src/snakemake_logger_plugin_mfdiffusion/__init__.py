"""Snakemake's logger for `mfdiffusion run`: it reports events to the process that shows them."""

import json
import logging
import os
import re
from pathlib import Path

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

# As in mfdiffusion.cli.progress. Snakemake loads every plugin as it starts, so an import from
# there would keep a checkout from running its own library.
EVENT = "\x1e"
# A failed job has said its own cause, which these would only bury.
AFTERMATH = ("CalledProcessError", "At least one job did not complete", "Exiting because a job")
KILLED = re.compile(r"CANCELLED AT|oom.kill|exceeded .*limit", re.IGNORECASE)


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._rules: dict[int, str] = {}

    def emit(self, record: logging.LogRecord) -> None:
        fields, message = vars(record), record.getMessage()
        event = fields.get("event")
        if event == LogEvent.WORKFLOW_STARTED:
            handlers = logging.getLogger(record.name).handlers
            for handler in (each for each in handlers if isinstance(each, logging.FileHandler)):
                _send(log=os.path.relpath(handler.baseFilename))
        elif event == LogEvent.RUN_INFO and "stats" in fields:
            _send(planned=fields["stats"])
        elif event == LogEvent.JOB_INFO:
            self._rules[fields["jobid"]] = fields["rule_name"]
            _send(started=fields["rule_name"])
        elif event == LogEvent.JOB_FINISHED:
            _send(finished=self._rules.get(fields["job_id"], ""))
        elif event == LogEvent.JOB_ERROR:
            logs = ", ".join(fields["log"])
            _write(f"A job of the rule {fields['rule_name']} failed. Its log: {logs}")
            if reason := fields["rule_msg"]:  # The executor's, such as Slurm's TIMEOUT.
                _write(reason)
        elif event == LogEvent.GROUP_ERROR:
            # Snakemake passes on no reason for a batch of jobs, but Slurm's own log has it.
            for log in fields["aux_logs"]:
                _write(f"A batch of the group {fields['groupid']} failed. Its log: {log}")
                for reason in _slurm_reasons(log):
                    _write(reason)
        elif message.startswith("Nothing to be done"):
            _write("Everything is up to date.")
        elif record.levelno >= logging.WARNING and not any(text in message for text in AFTERMATH):
            _write(message)


def _slurm_reasons(log: str) -> list[str]:
    """The lines in which Slurm says why it killed a job."""
    try:
        lines = Path(log).read_text(errors="replace").splitlines()
    except OSError:
        return []
    return list(dict.fromkeys(line for line in lines if KILLED.search(line)))


def _send(**event: object) -> None:
    _write(EVENT + json.dumps(event))


def _write(line: str) -> None:
    os.write(2, f"{line}\n".encode())  # In one piece, since the jobs share this pipe.
