# Tables and figures: their files, and their places in the report.

from mfdiffusion.core.layout import caption_file
from mfdiffusion.studies.registry import TARGETS

TITLES = {"scorecard": "Scorecard"} | {name: target.section for name, target in TARGETS.items()}
# The report sorts its sections by name.
SECTIONS = {name: f"{number:02}. {TITLES[name]}" for number, name in enumerate(TITLES, 1)}
EXHIBITS = {name: [] for name in SECTIONS}


def exhibit(section, folder, name, endings):
    """An exhibit's files. The first goes into the report, under its caption."""
    shown, *others = files = [result(f"{folder}{name}.{ending}") for ending in endings]
    EXHIBITS[section] += files
    caption = str(caption_file(name))
    return [report(shown, caption, SECTIONS[section], labels={"exhibit": name}), *others]


def tables(section, *names):
    endings = ("html", "csv", "md", "tex")
    return [file for name in names for file in exhibit(section, "tables/", name, endings)]


def figures(section, *names):
    endings = ("png", "pdf")
    return [file for name in names for file in exhibit(section, "figures/", name, endings)]


def front_page():
    """The report opens on the scorecard's summary, once there is one."""
    summary = RESULTS / "scorecard.rst"
    return str(summary.resolve() if summary.exists() else ROOT / "workflow/report/workflow.rst")
