"""One progress bar for a run of the workflow or, off a terminal, a few plain lines."""

import json
import sys
import time
from collections.abc import Mapping
from typing import Any

# Starts a line that is an event of our logger plugin, and not text for the user.
EVENT = "\x1e"
PLAIN_LINES = 4
LAYOUT = "{percentage:3.0f}%|{bar}| {desc}"


class Progress:
    """`seconds` is a typical job's time, by rule. Only their ratios matter."""

    def __init__(self, seconds: Mapping[str, float]) -> None:
        self.log, self.planned = "", False
        self.said: list[str] = []
        self._seconds, self._started = seconds, time.monotonic()
        self._total = self._done = 0.0
        self._stage, self._lines = "starting", 0
        self._bar: Any = None

    def read(self, line: str) -> None:
        text, _, event = line.rstrip("\n").partition(EVENT)
        if event:
            self._note(json.loads(event))
        # A note that several jobs make, or an error that the workflow repeats, shows once.
        if text.strip() and not (text.startswith(("Note: ", "Error: ")) and text in self.said):
            self.said.append(text)
            if self._bar is None:
                print(text, file=sys.stderr, flush=True)
            else:
                self._bar.write(text, sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None

    def _note(self, event: dict[str, Any]) -> None:
        self.log = event.get("log", self.log)
        if "planned" in event:
            self._total = sum(
                self._seconds.get(rule, 0) * n for rule, n in event["planned"].items()
            )
            self.planned, self._started = True, time.monotonic()
            print(
                f"Running {event['planned']['total']:,} jobs. The full log is {self.log}.",
                file=sys.stderr,
                flush=True,
            )
            if sys.stderr.isatty():
                from tqdm import tqdm

                self._bar = tqdm(total=1, bar_format=LAYOUT, leave=False, dynamic_ncols=True)
        if "started" in event:
            self._stage = event["started"].replace("_", " ")
        self._done += self._seconds.get(event.get("finished", ""), 0)
        if self._total:
            self._show(min(self._done / self._total, 1))

    def _show(self, share: float) -> None:
        passed = time.monotonic() - self._started
        left = (
            f"about {_duration(passed * (1 - share) / share)} left"
            if share > 0.03
            else "estimating time"
        )
        if self._bar is not None:
            self._bar.n = share
            self._bar.set_description_str(f"{self._stage:<21} {left:>18}")
            if share > 1 - 1e-9:
                self.close()
        elif share < 1 - 1e-9 and int(share * PLAIN_LINES) > self._lines:
            self._lines = int(share * PLAIN_LINES)
            print(f"{share:.0%} done, {left}; now at {self._stage}.", file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds >= 90 else f"{5 * (seconds // 5 + 1):.0f} s"
