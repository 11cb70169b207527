"""Filling an article's template from a folder's tables and figures."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from mfdiffusion.core.files import write_text
from mfdiffusion.core.layout import caption_file
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.inference.likelihood.posterior import NO_BARRIER
from mfdiffusion.inference.lottery.power import ENOUGH
from mfdiffusion.reporting.article.exhibits import Exhibit, exhibit_names, load_exhibit
from mfdiffusion.reporting.results import Results, figure, known, percent

FILE = "article.html"
TEMPLATES = Path(__file__).with_name("templates")
# A single fit's exhibits have the captions of the workflow's like ones.
OF_LIKELIHOOD = ("posterior", "chains", "prediction")


def write_article(
    template: str, results: Results, more_templates: Sequence[Path] = (), **context: Any
) -> None:
    names = exhibit_names(results)
    waiting = dict.fromkeys(names)

    def take(name: str) -> Exhibit | None:
        """Each exhibit stands once, where the prose first asks for it."""
        if name not in waiting:
            return None
        del waiting[name]
        return load_exhibit(results, name, f"likelihood_{name}" if name in OF_LIKELIHOOD else name)

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([TEMPLATES, *more_templates]),
        autoescape=True,
    )
    environment.filters |= {"figure": figure, "percent": percent, "symbols": _symbols}
    environment.tests["known"] = known
    environment.globals |= context | {
        "results": results,
        "take": take,
        "no_barrier": NO_BARRIER,
        "enough_power": ENOUGH,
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
