"""One HTML file with everything about a result, which opens offline and prints."""

import base64
import hashlib
import json
from importlib.resources import files
from typing import TYPE_CHECKING

from tieline.optimize.catalogue import controls_of
from tieline.regression.joint.result import DataSetFit, JointResult
from tieline.regression.result import FitResult
from tieline.report import joint_tables, tables
from tieline.report.exports.origins import joint_warnings
from tieline.report.exports.provenance import statements
from tieline.report.exports.recipe import recipe, was_searched
from tieline.report.figures.view import Scene, View
from tieline.report.reliability import doubts
from tieline.report.templating import template_environment
from tieline.resources import frontend_directory

if TYPE_CHECKING:
    from tieline.report.figures.style import Panel

_STYLES = ("base", "layout", "content", "result", "report")


def render_html(result: FitResult) -> bytes:
    from tieline.report.figures.gallery import draw  # slow to import
    from tieline.report.figures.unifac import unifac_section

    scene = Scene(result)
    views = _views(scene)
    parameter_tables = [
        tables.component_table(result),
        *(tables.parameter_table(result, unit) for unit in (None, "J/mol")),
        tables.estimate_table(result),
    ]
    further = [panel for view in views for panel in draw(result, "distribution", view)]
    for figure in ("deviations", "pair-energy", "convergence"):
        further += draw(result, figure)
    return _page(
        "report.html",
        result,
        diagrams=[panel for view in views for panel in draw(result, "diagram", view)],
        further=further,
        unifac=unifac_section(scene, scene.levels),
        boiling=[
            draw(result, "binaries", View(pair=number))[0]
            for number, binary in enumerate(result.binaries, 1)
            if binary.azeotropes is not None
        ],
        empirical=draw(result, "empirical", View(basis="mass" if result.molar_masses else "mole")),
        parameter_tables=[table for table in parameter_tables if table.rows],
        tie_lines=tables.tie_line_table(result),
        searched=was_searched(result),
        settings=_settings(result),
        recipe=recipe(result),
    )


def render_joint_html(result: JointResult) -> bytes:
    options = result.options.model_dump(mode="json", exclude={"vapour_pressures"})
    return _page(
        "joint_report.html",
        result,
        warnings=[*joint_tables.uninformed(result).statements(), *joint_warnings(result)],
        overview=[joint_tables.data_set_table(result), joint_tables.contradiction_table(result)],
        parameter_tables=[
            tables.component_table(result),
            *(joint_tables.joint_parameter_table(result, unit) for unit in (None, "J/mol")),
            joint_tables.offer_table(result),
            tables.estimate_table(result),
        ],
        doubts=doubts(result),
        vapour_pressures=[*map(joint_tables.vapour_pressure_sentence, result.vapour_pressures)],
        data_sets=[(fit, _sentences(fit), _panels(fit)) for fit in result.data_sets],
        point_tables=[*map(joint_tables.point_table, result.data_sets)],
        settings=_search_settings(result, options),
    )


def _sentences(fit: DataSetFit) -> list[str]:
    about = joint_tables.data_set_sentence(fit)
    return [about[0].upper() + about[1:], *joint_tables.remarks(fit)]


def _panels(fit: DataSetFit) -> "list[Panel]":
    from tieline.report.figures.binary_data import binary_data_panel  # slow to import
    from tieline.report.figures.gallery import draw

    if lines := fit.tie_lines:
        return [panel for view in _views(Scene(lines)) for panel in draw(lines, "diagram", view)]
    return [binary_data_panel(fit.binary.data, fit.binary)] if fit.binary else []


def _views(scene: Scene) -> list[View]:
    return [View(temperature=level) for level in scene.levels] if scene.size == 3 else [View()]


def _page(template: str, result: FitResult | JointResult, **parts: object) -> bytes:
    frontend, plotly = frontend_directory(), files("plotly") / "package_data" / "plotly.min.js"
    scripts = [path.read_text("utf-8") for path in (plotly, frontend / "scripts" / "report.js")]
    page = (
        template_environment()
        .get_template(template)
        .render(
            result=result,
            check=statements(result)[-1],
            styles="".join((frontend / "styles" / f"{n}.css").read_text("utf-8") for n in _STYLES),
            scripts=scripts,
            policy=_policy(scripts),
            **parts,
        )
    )
    return page.encode()


def _settings(result: FitResult) -> dict[str, object]:
    if not (result.options and was_searched(result)):
        return {"version": f"Tieline {result.version}"}
    return _search_settings(result, result.options.model_dump(mode="json"))


def _search_settings(
    result: FitResult | JointResult, options: dict[str, object]
) -> dict[str, object]:
    if result.options and (plan := result.options.plan()):
        options["controls"] = dict(controls_of(plan.method, plan.controls))
    return {
        "version": f"Tieline {result.version}",
        **{name.replace("_", " "): _in_words(value) for name, value in options.items()},
        "evaluations": f"{result.evaluations:,}",
        "time": f"{result.seconds:.2f} s",
    }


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
