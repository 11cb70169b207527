"""Where an exhibit comes from, by the records of the jobs that Snakemake ran for it."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import NamedTuple

from mfdiffusion.core.records import Record, ancestry

PLACES = ("origin", "destination")


class Lineage(NamedTuple):
    """`raw` has checksums by file name; `rules` has numbers of jobs, in the order of the work.
    `script` and `settings` are those of the last job."""

    raw: dict[str, str]
    rules: dict[str, int]
    script: str
    settings: dict[str, str]


def lineage(file: str, made_by: Mapping[str, Record]) -> Lineage:
    jobs = ancestry([file], made_by)
    depth = _depths(jobs, made_by)
    rules = Counter(job["rule"] for job in jobs)
    return Lineage(
        raw_files(jobs),
        dict(sorted(rules.items(), key=lambda rule: depth[rule[0]])),
        jobs[-1]["script"],
        _settings(jobs[-1]),
    )


def _settings(job: Record) -> dict[str, str]:
    """Each as JSON. Those that only say where the data and the results are have no interest."""
    settings = job.get("settings", {})  # The records of release 0b0b870 have none.
    return {name: json.dumps(value) for name, value in settings.items() if name not in PLACES}


def raw_files(jobs: Iterable[Record]) -> dict[str, str]:
    """By name alone, since a reader's copies lie elsewhere. Synthetic ones are outputs of jobs."""
    found: dict[str, str] = {}
    for job in jobs:
        made_up = {name: value for name, value in job["outputs"].items() if name.startswith("raw/")}
        found |= {PurePath(name).name: value for name, value in (job["raw"] | made_up).items()}
    return dict(sorted(found.items()))


def stages(jobs: list[Record], made_by: Mapping[str, Record]) -> list[dict[str, int]]:
    """The rules with their numbers of jobs, each one stage after the last that it reads."""
    depth, counts = _depths(jobs, made_by), Counter(job["rule"] for job in jobs)
    return [
        {rule: counts[rule] for rule in counts if depth[rule] == stage}
        for stage in sorted(set(depth.values()))
    ]


def _depths(jobs: list[Record], made_by: Mapping[str, Record]) -> dict[str, int]:
    """`jobs` come after those that they read."""
    of_job: dict[int, int] = {}
    of_rule: dict[str, int] = {}
    for job in jobs:
        before = (of_job[id(made_by[name])] for name in job["inputs"] if name in made_by)
        of_job[id(job)] = 1 + max(before, default=0)
        of_rule[job["rule"]] = max(of_rule.get(job["rule"], 0), of_job[id(job)])
    return of_rule
