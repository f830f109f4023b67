"""One HTML file with everything about a result, which opens offline and prints."""

import base64
import hashlib
import json
from importlib.resources import files

from tieline.optimize.catalogue import controls_of
from tieline.regression.result import FitResult
from tieline.report import tables
from tieline.report.exports.provenance import statements
from tieline.report.exports.recipe import recipe, was_searched
from tieline.report.figures.view import Scene, View
from tieline.report.templating import template_environment
from tieline.resources import frontend_directory

_STYLES = ("base", "layout", "content", "result", "report")


def render_html(result: FitResult) -> bytes:
    from tieline.report.figures.gallery import draw  # slow to import
    from tieline.report.figures.unifac import unifac_section

    frontend, scene = frontend_directory(), Scene(result)
    views = [View(temperature=level) for level in scene.levels] if scene.size == 3 else [View()]
    plotly = files("plotly").joinpath("package_data", "plotly.min.js")
    scripts = [path.read_text("utf-8") for path in (plotly, frontend / "scripts" / "report.js")]
    parameter_tables = [
        tables.component_table(result),
        *(tables.parameter_table(result, unit) for unit in (None, "J/mol")),
        tables.estimate_table(result),
    ]
    further = [panel for view in views for panel in draw(result, "distribution", view)]
    for figure in ("deviations", "pair-energy", "convergence"):
        further += draw(result, figure)
    page = (
        template_environment()
        .get_template("report.html")
        .render(
            result=result,
            check=statements(result)[-1],
            diagrams=[panel for view in views for panel in draw(result, "diagram", view)],
            further=further,
            unifac=unifac_section(scene, scene.levels),
            boiling=[
                draw(result, "binaries", View(pair=number))[0]
                for number, binary in enumerate(result.binaries, 1)
                if binary.azeotropes is not None
            ],
            empirical=draw(
                result, "empirical", View(basis="mass" if result.molar_masses else "mole")
            ),
            parameter_tables=[table for table in parameter_tables if table.rows],
            tie_lines=tables.tie_line_table(result),
            searched=was_searched(result),
            settings=_settings(result),
            recipe=recipe(result),
            styles="".join((frontend / "styles" / f"{n}.css").read_text("utf-8") for n in _STYLES),
            scripts=scripts,
            policy=_policy(scripts),
        )
    )
    return page.encode()


def _settings(result: FitResult) -> dict[str, object]:
    settings: dict[str, object] = {"version": f"Tieline {result.version}"}
    if result.options and was_searched(result):
        options = result.options.model_dump(mode="json")
        if plan := result.options.plan():
            options["controls"] = dict(controls_of(plan.method, plan.controls))
        settings |= {name.replace("_", " "): _in_words(value) for name, value in options.items()}
        settings |= {"evaluations": f"{result.evaluations:,}", "time": f"{result.seconds:.2f} s"}
    return settings


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "default"
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False) if value else "none"
    return str(value)


def _policy(scripts: list[str]) -> str:
    digests = (base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; img-src data: blob:"
    )
