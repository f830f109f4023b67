"""The manual's links lead somewhere, its reference matches the product, and its examples run."""

import inspect
import re
import subprocess
import sys
from urllib.parse import unquote

import pytest
from fastapi.testclient import TestClient

import tieline
from tests.support import ROOT
from tieline.settings import Settings
from tieline.web.app import create_app

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return FENCED.sub("", text_of(page))


def blocks(page, language):
    return [code for found, code in FENCED.findall(text_of(page)) if found == language]


def anchors(page):
    """The anchors that GitHub makes of the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link, as a path and an anchor."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if not re.match(r"[a-z]+:", target):
            path, _, anchor = unquote(target).partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def entries(name, heading):
    """The code spans in the first column of the reference's tables that have this heading."""
    page = prose(DOCS / "reference" / name)
    tables = re.findall(rf"^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", page, re.MULTILINE)
    cells = [row.split(" | ")[0] for table in tables for row in table.splitlines()]
    return [span for cell in cells for span in re.findall(r"`([^`]+)`", cell)]


def usage(*command):
    arguments = [sys.executable, "-m", "tieline", *command, "--help"]
    return subprocess.run(arguments, capture_output=True, encoding="utf-8", check=True).stdout


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A server that is never started, so it has no workers."""
    app = create_app(Settings(data_dir=tmp_path_factory.mktemp("data")))
    yield TestClient(app, base_url="http://127.0.0.1")
    app.state.services.database.close()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_and_anchor_resolves(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_index_leads_to_every_page():
    indexes = list(DOCS.rglob("README.md"))
    listed = {path for index in indexes for path, _ in links(index)}
    assert set(DOCS.rglob("*.md")) - listed - {DOCS / "README.md"} == set()


def test_pages_that_the_source_names_exist():
    sources = [ROOT / "docker-compose.yml", ROOT / "Dockerfile"]
    for folder in ("backend", "benchmarks", "tests"):
        sources += (ROOT / folder).rglob("*.py")
    named = {name for path in sources for name in re.findall(r"docs/[\w/-]+\.md", text_of(path))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_reference_lists_the_library():
    listed = entries("python.md", "Function") + entries("python.md", "Class")
    assert sorted(entry.partition("(")[0] for entry in listed) == sorted(tieline.__all__)


@pytest.mark.parametrize("entry", entries("python.md", "Function"))
def test_the_reference_gives_a_functions_arguments(entry):
    name, *arguments = re.findall(r"\w+", entry)
    assert arguments == list(inspect.signature(getattr(tieline, name)).parameters)


def test_the_reference_lists_the_commands():
    commands = re.findall(r"^    ([a-z][\w-]*)", usage(), re.MULTILINE)
    listed = [entry.split()[1] for entry in entries("command-line.md", "Command")]
    assert sorted(listed) == sorted(commands)


@pytest.mark.parametrize("entry", entries("command-line.md", "Command"), ids=lambda e: e.split()[1])
def test_a_command_has_the_flags_that_the_reference_shows(entry):
    flags = re.compile(r"--[a-z-]+")
    assert set(flags.findall(entry)) <= set(flags.findall(usage(entry.split()[1])))


def test_the_reference_lists_the_routes(client):
    def plain(route):
        return re.sub(r"\{\w+\}", "{}", route.partition("?")[0])

    paths = client.get("/api/v1/openapi.json").json()["paths"]
    routes = {plain(f"{method.upper()} {path}") for path in paths for method in paths[path]}
    sentence = re.search(r"`KIND` is (.*?)\.", prose(DOCS / "reference/api.md"), re.DOTALL)[1]
    kinds = re.findall(r"`([^`]+)`", sentence)
    listed = entries("api.md", "Route")
    assert {plain(route.replace("KIND", kind)) for route in listed for kind in kinds} == routes


def test_the_reference_lists_the_export_formats():
    formats = re.search(r"--format\s+\{(.*?)\}", usage("export"))[1].split(",")
    assert sorted(entries("exports.md", "Format")) == sorted(formats)


def test_the_reference_lists_the_keys_of_a_fit():
    assert sorted(entries("results.md", "Key")) == sorted(
        [*tieline.FitResult.model_fields, *tieline.FitResult.model_computed_fields]
    )


def test_the_reference_lists_the_settings_and_no_page_names_another():
    variable = re.compile(r"TIELINE_[A-Z_]+")
    settings = {f"TIELINE_{name.upper()}" for name in Settings.model_fields}
    # Some are read straight from the environment.
    for source in (ROOT / "backend").rglob("*.py"):
        settings.update(variable.findall(text_of(source)))
    assert sorted(entries("settings.md", "Variable")) == sorted(settings)
    assert {name for page in PAGES for name in variable.findall(text_of(page))} <= settings


@pytest.fixture
def example_files(client, tmp_path, monkeypatch):
    """A working directory with the files that the examples read."""
    system = client.post("/api/v1/examples/acetic-acid").json()
    downloads = {
        "data.csv": f"/api/v1/systems/{system['id']}/file",
        "densities.csv": "/density/example",
    }
    for name, address in downloads.items():
        (tmp_path / name).write_bytes(client.get(address).raise_for_status().content)
    (problem,) = (code for code in blocks(DOCS / "reference/files.md", "json") if '"feed"' in code)
    (tmp_path / "problem.json").write_text(problem, encoding="utf-8")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("example_files")
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page.parent.name != "development"],
    ids=name_of,
)
def test_the_python_examples_run(page):
    for code in blocks(page, "python"):
        exec(compile(code, name_of(page), "exec"), {})
