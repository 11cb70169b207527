"""The layout that docs/development.md describes, and the API that docs/python.md lists."""

import ast
import re

from support.workflow import ROOT

import mfdiffusion
from mfdiffusion.core.layout import PACKAGE
from mfdiffusion.pipeline.code import dependencies
from mfdiffusion.pipeline.load import read_yaml
from mfdiffusion.studies import registry

TOOLKIT = (
    "core", "native", "villages", "importing", "model", "inference", "seeding", "provenance",
    "reporting",
)  # fmt: skip
FLOW = (*TOOLKIT, "studies", "pipeline", "api", "cli")
STUDIES = PACKAGE / "studies"
# What one study takes from another: Karnataka's villages, and the ages of its households' heads.
BORROWED = {"exact_moments": "microfinance.data", "microfinance": "social_quilts.raw"}
RULES = [
    path
    for path in ROOT.glob("workflow/rules/**/*.smk")
    if "common" not in str(path.relative_to(ROOT))
]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_follow_the_flow_of_data():
    """So the toolkit, which comes first, never imports a study."""
    for path in PACKAGE.glob("*/**/*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        draws = parts[0] == "reporting" or "exhibits" in parts
        compares = draws or {"published", "regression_noise"} & set(parts)
        for name in imported(path):
            top, *rest = name.split(".")
            assert top != "snakemake", path
            assert top != "matplotlib" or draws, path
            assert top != "mfdiffusion" or FLOW.index(rest[0]) <= FLOW.index(parts[0]), (path, name)
            assert "scorecard.published" not in name or compares, path


def test_a_study_keeps_to_its_own_folder():
    studies = {path.parent.name for path in STUDIES.glob("*/study.py")}
    assert len(studies) == len(registry.STUDIES)
    for path in STUDIES.glob("*/**/*.py"):
        own = path.relative_to(STUDIES).parts[0]
        for name in imported(path):
            place = name.removeprefix("mfdiffusion.studies.")
            if place != name and place.split(".")[0] not in (own, "common", "study"):
                assert place.startswith(BORROWED.get(own, "nothing")), (path, name)
    for study in studies:
        assert all(
            (ROOT / part / study).is_dir()
            for part in ("scripts", "workflow/rules", "tests/studies")
        )


def test_only_the_api_names_a_companion_study_outside_its_folder():
    for path in PACKAGE.glob("*/**/*.*"):
        if path.suffix in (".py", ".html") and path.relative_to(PACKAGE).parts[0] not in (
            "studies",
            "api",
        ):
            assert not re.search("welfare|bednet|quilt", path.read_text(), re.IGNORECASE), path


def test_villages_are_built_in_one_place():
    builders = [
        path.name
        for path in [*PACKAGE.glob("*/**/*.py"), *ROOT.glob("scripts/**/*.py")]
        if re.search(r"(?<!\w)Village\(", path.read_text())
    ]
    assert builders == ["village.py"]


def test_code_fingerprints_miss_no_import():
    for path in [*PACKAGE.glob("*/**/*.py"), *ROOT.glob("scripts/**/*.py")]:
        tracked = dependencies(path)
        for parts in (
            name.split(".")[1:] for name in imported(path) if name.startswith("mfdiffusion")
        ):
            candidates = (PACKAGE.joinpath(*parts[:end]).with_suffix(".py") for end in (-1, None))
            assert tracked & set(candidates), (path, parts)


def test_every_rule_has_measured_resources():
    rules = "".join(path.read_text() for path in RULES)
    assert set(re.findall(r"rule (\w+):", rules)) == set(
        read_yaml(ROOT / "workflow/resources.yaml")
    )


def test_every_rule_names_its_own_recipe_resources_and_script():
    rules = "".join(path.read_text() for path in RULES)
    for name, body in re.findall(r"rule (\w+):(.*?script:\s+\S+)", rules, re.DOTALL):
        named = re.findall(r'(?:recipe|needs|seconds_of)\("(\w+)"|"(?:logs|benchmarks)/(\w+)', body)
        assert len(named) >= 4 and {"".join(found) for found in named} == {name}
        assert "results=RESULTS" in body, name
        script = re.search(r'code=fingerprint\("(.*)"\)', body)[1]
        assert body.endswith(f'../../scripts/{script}"'), name


def test_the_rules_neither_change_snakemake_nor_read_it_outside_two_files():
    for path in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/**/*.smk")]:
        used = set(re.findall(r"(?<![/\w])workflow\.(\w+)", path.read_text()))
        if path.name == "settings.smk":
            assert all(name.endswith("_settings") for name in used)
        elif path.name != "internals.smk":
            assert used <= {"current_basedir"}, path


def test_the_public_api_is_the_documented_one():
    listed = re.findall(r"^\| `(\w+)", (ROOT / "docs/python.md").read_text(), re.MULTILINE)
    assert sorted(listed) == mfdiffusion.__all__
    assert all(callable(getattr(mfdiffusion, name)) for name in listed)


def test_links_in_the_docs_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("*/*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            assert not anchor or anchor in anchors_of(target), (page, file, anchor)


def anchors_of(page):
    titles = re.findall(r"^#+ (.*)", re.sub(r"\]\(.*?\)", "", page.read_text()), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
