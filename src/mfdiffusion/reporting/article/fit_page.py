"""The article of one fit to a user's villages."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mfdiffusion.inference.evidence import fit_evidence, is_measured
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.hearing import hearing_note
from mfdiffusion.provenance.manifest import result_files
from mfdiffusion.reporting.article.pages import write_article
from mfdiffusion.reporting.fit.methods import PRESENTATIONS
from mfdiffusion.reporting.results import Results


def write_fit_article(
    folder: Path, fit: Fit, run: Mapping[str, Any], inputs: Mapping[str, str]
) -> None:
    """`run` is what the manifest records, and `inputs` are the checksums of the files read."""
    write_article(
        "fit.html",
        Results(folder, frozenset(result_files(folder))),
        run=run,
        raw=inputs,
        kind="synthetic" if fit.synthetic else "own",
        model=fit.options.model,
        method=PRESENTATIONS[fit.method],
        hearing=hearing_note(fit.estimates, is_measured(fit)),
        evidence=fit_evidence(fit),
        advice_evidence=fit_evidence(fit, "advice"),
    )
