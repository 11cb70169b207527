"""The two articles: of a run of the workflow, and of one fit to a user's villages."""

import re
import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from mfdiffusion.core.files import write_text
from mfdiffusion.core.layout import caption_file
from mfdiffusion.core.records import ancestry, makers
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.inference.likelihood.posterior import NO_BARRIER
from mfdiffusion.model.models import Parameter
from mfdiffusion.provenance.manifest import result_files
from mfdiffusion.reporting.article.exhibits import Exhibit, exhibit_names, load_exhibit
from mfdiffusion.reporting.article.lineage import lineage, raw_files, stages
from mfdiffusion.reporting.claims.rules import MEANINGS
from mfdiffusion.reporting.results import Results, figure, known, percent

FILE = "article.html"
TEMPLATES = Path(__file__).with_name("templates")
# A single fit's exhibits have the captions of the workflow's like ones.
OF_LIKELIHOOD = ("posterior", "chains", "prediction")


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

    _render(
        "run.html",
        results,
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


def write_fit_article(
    folder: Path,
    run: Mapping[str, Any],
    inputs: Mapping[str, str],
    synthetic: bool,
    parameters: Sequence[Parameter],
) -> None:
    results = Results(folder, frozenset(result_files(folder)))
    kind = "synthetic" if synthetic else "own"
    _render("fit.html", results, run=run, raw=inputs, kind=kind, parameters=parameters)


def _render(template: str, results: Results, **context: Any) -> None:
    names = exhibit_names(results)
    waiting = dict.fromkeys(names)

    def take(name: str) -> Exhibit | None:
        """Each exhibit stands once, where the prose first asks for it."""
        if name not in waiting:
            return None
        del waiting[name]
        return load_exhibit(results, name, f"likelihood_{name}" if name in OF_LIKELIHOOD else name)

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
    )
    environment.filters |= {"figure": figure, "percent": percent, "symbols": _symbols}
    environment.tests["known"] = known
    environment.globals |= context | {
        "results": results,
        "take": take,
        "no_barrier": NO_BARRIER,
        "r_hat_limit": R_HAT_LIMIT,
        "others_of": lambda section: [n for n in waiting if caption_file(n).parent.name == section],
    }
    page = environment.get_template(template).render()
    write_text(results.folder / FILE, re.sub(r"\n\s*\n", "\n", page))


def _symbols(text: str) -> Markup:
    """The text, escaped, with the parameters' names set as mathematics."""
    marked = re.sub(
        r"\bq_([np])\b", lambda match: f"<var>q<sub>{match[1].upper()}</sub></var>", escape(text)
    )
    marked = marked.replace("</var> - <var>", "</var> \u2212 <var>")
    return Markup(re.sub(r"\blambda\b", "<var>λ</var>", marked))
