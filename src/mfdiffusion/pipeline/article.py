"""The article of a run, with a section for each target that it built."""

import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mfdiffusion.core.records import ancestry, makers
from mfdiffusion.reporting.article.lineage import lineage, raw_files, stages
from mfdiffusion.reporting.article.pages import write_article
from mfdiffusion.reporting.claims.rules import MEANINGS
from mfdiffusion.reporting.results import Results
from mfdiffusion.studies.registry import STUDIES, TARGETS


def write_run_article(
    folder: Path,
    files: Sequence[str],
    kind: str,
    caveats: Mapping[str, str],
    config: Mapping[str, Any],
) -> None:
    """`caveats` says, for each target that was built, why it is no replication, if it is not."""
    made_by = makers(folder)
    jobs = ancestry(files, made_by)
    results = Results(folder, frozenset(name for job in jobs for name in job["outputs"]))
    claims = [row for row in results.rows("claims") if not caveats[row["target"]]]

    def command(file: str) -> str:
        settings = str(folder / "config_used.yaml")
        return shlex.join(
            ["mfdiffusion", "run", str(folder / file), "--force", "--configfile", settings]
        )

    write_article(
        "run.html",
        results,
        [study.templates for study in STUDIES],
        titles={name: target.title for name, target in TARGETS.items()},
        ours=[name for name, target in TARGETS.items() if target.is_ours],
        credits=[study.credit for study in STUDIES if study.credit],
        kind=kind,
        caveats=caveats,
        config=config,
        claims=claims,
        verdicts=Counter(claim["verdict"] for claim in claims),
        meanings=MEANINGS,
        lineage=lambda file: lineage(file, made_by),
        command=command,
        stages=stages(jobs, made_by),
        raw=raw_files(jobs),
    )
