"""The tables that journals print, by the sheet of a workbook that holds them."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from tieline.arrays import Array
from tieline.models.catalogue import MODELS
from tieline.regression.article.result import ArticleFit, ArticleResult, ArticleSystem
from tieline.regression.result import FitResult
from tieline.regression.trust.records import rounded
from tieline.regression.variables import parameter_named
from tieline.report.article.isotherms import (
    RATIOS,
    MeasuredIsotherm,
    fraction_letter,
    isotherms_of,
    italic,
    system_name,
)
from tieline.report.article.methods import conventions, fitted, has_constant_term, models_fitted
from tieline.report.empirical_lines import fraction_symbol
from tieline.report.figures.labels import temperature_span
from tieline.report.numbers import SMALL_FRACTION
from tieline.report.tables import Cell, Rounded, Table

NONE = "–"
KELVIN = Markup("<i>T</i>/K")
LOOSE, AT_BOUND, UNSOUND = "†", "‡", "§"
_MARKS = {
    LOOSE: "Not determined by the data: use the set as a whole, and only near the data.",
    AT_BOUND: "At a bound of the search.",
    UNSOUND: "Not sound: the parameters failed the test of the predicted phases.",
}
# Enough that the printed set gives the same RMSD. The parameters are strongly correlated, so
# rounding each to its standard error would spoil the fit.
_DECIMALS = {"a": 4, "b": 2, "alpha": 4, "Q": 4}
_MOST_DECIMALS = 6
_CAS = re.compile(r"\d+-\d\d-\d")


def article_tables(article: ArticleResult) -> dict[str, list[Table]]:
    """Their titles have no numbers yet."""
    sheets = {
        "Components": [_components(article)],
        "Tie lines": [_tie_lines(system, article) for system in article.systems],
        "Empirical lines": [_empirical(article)],
        "Parameters": [_parameters(article, is_wide) for is_wide in (False, True)],
        "Deviations": [_deviations(article)],
    }
    return {name: [_with_marks(t) for t in tables if t.body] for name, tables in sheets.items()}


def _with_marks(table: Table) -> Table:
    used = "".join(cell.marks for row in table.rows for cell in row if isinstance(cell, Rounded))
    marks = [f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in used]
    return replace(table, notes=[*table.notes, *marks])


def _components(article: ArticleResult) -> Table:
    rows: list[list[Cell]] = []
    for system in article.systems:
        sized = (f.result.parameters for f in system.fits if f.result and f.result.parameters.r)
        values = next(sized, None)
        columns = (system.molar_masses, 2), (values and values.r, 4), (values and values.q, 4)
        for k, (name, identity) in enumerate(
            zip(system.components, system.identities, strict=True)
        ):
            row: list[Cell] = [name, identity if _CAS.fullmatch(identity) else NONE]
            row += [Rounded(column[k], digits) if column else NONE for column, digits in columns]
            rows += [row] * (row not in rows)
    # A system that was not fitted with UNIQUAC adds no row for what another has already.
    sized_rows = [row[:3] for row in rows if row[3] != NONE]
    rows = [row for row in rows if row[3] != NONE or row[:3] not in sized_rows]
    header = ["Component", "CAS number", Markup("<i>M</i>/(g/mol)"), italic("r"), italic("q")]
    kept = [k for k in range(len(header)) if not k or any(row[k] != NONE for row in rows)]
    title = "The components" + ", with the volume and area parameters of UNIQUAC" * (3 in kept)
    notes = ["CAS numbers that the data did not give were looked up by name."] * (1 in kept)
    shown = [[row[k] for k in kept] for row in rows]
    return Table(title + ".", [header[k] for k in kept], shown, notes=notes)


def _tie_lines(system: ArticleSystem, article: ArticleResult) -> Table:
    letter, size = fraction_letter(system), len(system.components)
    levels, pressures = isotherms_of(system, article), {*system.pressures}
    phases = ("Raffinate (R)", "Extract (E)") if system.roles else ("Phase I", "Phase II")
    header: list[str] = [KELVIN, *[Markup("<i>p</i>/kPa")] * (len(pressures) > 1)]
    groups = [""] * len(header) + [phase for phase in phases for _ in range(size)]
    keys = len(header)
    header += [fraction_symbol(letter, k + 1) for _ in phases for k in range(size)]
    has_errors = bool(system.roles) and any(np.isfinite(v.ratio("D")[1]).any() for v in levels)
    if system.roles:
        for symbol in map(italic, RATIOS):
            header += [symbol, *[Markup("<i>u</i>({})").format(symbol)] * has_errors]
    decimals, in_kelvin = (
        _decimals(np.array(system.tie_lines), 4),
        _decimals(system.temperatures, 1),
    )
    rows: list[list[Cell]] = []
    for level in levels:
        ratios = [*map(level.ratio, RATIOS)] if system.roles else []
        for k, row in enumerate(level.rows):
            cells: list[Cell] = [Rounded(system.temperatures[row], min(in_kelvin, 2))]
            cells += [system.pressures[row] or NONE] * (len(pressures) > 1)
            cells += [_fraction(x, decimals) for x in level.phases[k].ravel().tolist()]
            for values, errors in ratios:
                cells += _with_error(float(values[k]), float(errors[k]))[: 1 + has_errors]
            rows.append(cells)
    title = Markup("Tie lines of {}, in {} fractions {}").format(
        system_name(system, article), system.basis, italic(letter)
    )
    if len(pressures) == 1 and (pressure := system.pressures[0]):
        title += Markup(" at <i>p</i> = {:g}\xa0kPa").format(pressure)
    if system.roles:
        title += Markup(", with the {D} <i>D</i> and the {S} <i>S</i>").format(**RATIOS)
    notes = [
        _definitions(system, rows),
        _uncertainties(levels),
        f"Source: {system.source}" * bool(system.source),
    ]
    groups += [""] * (len(header) - len(groups))
    return Table(
        title + ".",
        header,
        rows,
        digits=4,
        groups=groups,
        notes=[*filter(None, notes)],
        key_columns=keys,
    )


def _decimals(values: Array | list[float], fewest: int) -> int:
    """As many as the file gave. Scaling to a sum of 1 adds digits that were never measured."""
    counts = range(fewest, _MOST_DECIMALS + 1)
    exact = (d for d in counts if np.allclose(np.round(values, d), values, rtol=0, atol=1e-10))
    return next(exact, max(fewest, 2))


def _fraction(x: float, decimals: int) -> Rounded:
    """A trace keeps two digits, unless it was measured with one."""
    if 0 < x < SMALL_FRACTION and abs(round(x, decimals) / x - 1) > 0.02:
        needed = _places(x, 2)
        return Rounded(x, needed if needed <= _MOST_DECIMALS else None)
    return Rounded(x, decimals)


def _places(value: float, digits: int) -> int:
    """The decimals that leave so many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(float(f"{value:.{digits}g}"))))


def _with_error(value: float, error: float) -> list[Cell]:
    """An uncertainty has two digits, and its value ends at the same place."""
    if not math.isfinite(value):
        return [NONE, NONE]
    if not math.isfinite(error):
        return [Rounded(value, _places(value, 3)), NONE]
    places = max(_places(error, 2), _places(value, 1))
    return [Rounded(value, places), Rounded(error, places)]


def _definitions(system: ArticleSystem, rows: list[list[Cell]]) -> Markup:
    if not system.roles:
        return Markup()
    solute, carrier = (
        Markup("/").join(fraction_symbol(fraction_letter(system), k + 1, phase) for phase in "ER")
        for k in system.roles[:2]
    )
    text = Markup("<i>D</i> = {} and <i>S</i> = <i>D</i>/({}).").format(solute, carrier)
    has_gaps = any(NONE in row for row in rows)
    return text + " A dash marks what a zero or a missing value leaves undefined." * has_gaps


def _uncertainties(levels: list[MeasuredIsotherm]) -> Markup:
    letter, assumed = fraction_letter(levels[0].system), levels[0].assumed
    stated = np.concatenate([level.stated for level in levels])
    by_span: dict[str, list[Markup]] = {}
    for k, values in enumerate(stated.reshape(-1, stated.shape[2]).T, 1):
        if (known := values[np.isfinite(values)]).size:
            ends = (
                np.format_float_positional(float(rounded(u, 2))) for u in (known.min(), known.max())
            )
            symbol = Markup("<i>u</i>({})").format(fraction_symbol(letter, k))
            by_span.setdefault(" to ".join(dict.fromkeys(ends)), []).append(symbol)
    said = [Markup(" = ").join([*symbols, span]) for span, symbols in by_span.items()]
    has_gaps = np.isnan(stated).any()
    if assumed and has_gaps:
        general = Markup("<i>u</i>({}) = {}").format(
            italic(letter), np.format_float_positional(assumed)
        )
        said.append("otherwise " * bool(said) + general)
    if not said:
        return Markup()
    text = Markup("Standard uncertainties: {}.").format(Markup("; ").join(said))
    if has_gaps and not assumed and levels[0].system.roles:
        text += " A fraction without one was given the largest of its phase."
    return text


def _sections(
    article: ArticleResult, rows: Iterable[list[list[Cell]]], with_span: bool = False
) -> list[list[Cell]]:
    """Each system's rows under its name."""
    sections: list[list[Cell]] = []
    for system, own in zip(article.systems, rows, strict=True):
        span = f", {temperature_span(system.temperatures)}" * with_span
        sections += [[system_name(system, article) + span], *own] if own else []
    return sections


def _span(level: MeasuredIsotherm) -> Cell:
    low, high = min(level.temperatures), max(level.temperatures)
    places = min(2, _decimals(level.system.temperatures, 1))
    return Rounded(low, places) if low == high else level.label.removesuffix(" K")


def _empirical(article: ArticleResult) -> Table:
    def rows_of(system: ArticleSystem) -> Iterator[list[Cell]]:
        for level in isotherms_of(system, article) if system.roles else ():
            cells: list[Cell] = []
            for line in (correlation.line() for correlation in level.correlations()):
                numbers = (line.intercept, line.slope, line.r_squared) if line else ()
                cells += [Rounded(number, 4) for number in numbers] or [NONE] * 3
            if {*cells} != {NONE}:
                yield [_span(level), *cells]

    systems = [system for system in article.systems if system.roles]
    kinds = {(fraction_letter(system), system.roles) for system in systems}
    if not systems:
        return Table("", [], [])
    named = ("solute", "carrier", "solvent") if len({roles for _, roles in kinds}) > 1 else ()
    lines = isotherms_of(systems[0], article)[0].correlations(named)
    equation = Markup("{}: {} = <i>A</i> + <i>B</i> {}.")
    notes = [equation.format(each.name, each.up, each.across) for each in lines]
    if len({letter for letter, _ in kinds}) > 1:
        notes.append(Markup("Each system is on the basis of its table of tie lines."))
    return Table(
        Markup("The empirical lines: intercept <i>A</i>, slope <i>B</i> and <i>R</i><sup>2</sup>."),
        [KELVIN, *[italic("A"), italic("B"), Markup("<i>R</i><sup>2</sup>")] * len(lines)],
        _sections(article, ([*rows_of(system)] for system in article.systems)),
        groups=["", *(each.name for each in lines for _ in range(3))],
        notes=notes,
    )


def _parameters(article: ArticleResult, is_wide: bool) -> Table:
    """Of the fits with a term for the effect of temperature, or of those without."""
    results = [each for each in fitted(article) if has_constant_term(each) == is_wide]
    models = [m for m in models_fitted(article) if any(each.model == m for each in results)]
    if not models:
        return Table("", [], [])
    extras = [e for e in ("alpha", "Q") if any(e in MODELS[model].extras for model in models)]
    terms, error = ["a"] * is_wide + ["b"], italic("s")
    header: list[str] = ["Model", *[KELVIN] * (not is_wide), Markup("<i>i</i>–<i>j</i>")]
    keys = len(header)
    for term, order in itertools.product(terms, ("ij", "ji")):
        unit = "/K" * (term == "b")
        header += [Markup(f"<i>{term}</i><sub><i>{order}</i></sub>{unit}"), error + unit]
    is_alpha_fitted = article.options.alpha == "fit"
    for extra in extras:
        header += [
            italic(extra.replace("alpha", "α")),
            *[error] * (extra == "Q" or is_alpha_fitted),
        ]

    def rows_of(system: ArticleSystem, fit: ArticleFit, result: FitResult) -> Iterator[list[Cell]]:
        for k, (i, j) in enumerate(itertools.combinations(range(len(result.components)), 2)):
            row: list[Cell] = [MODELS[fit.model].title, _span(MeasuredIsotherm(system, fit.rows))]
            row = [*(["", ""] if k else row)[: keys - 1], f"{i + 1}–{j + 1}"]
            for term, cell in itertools.product(terms, ((i, j), (j, i))):
                row += _estimate(result, term, *cell)
            if "alpha" in extras:
                row += _estimate(result, "alpha", i, j)[: 1 + is_alpha_fitted]
            if "Q" in extras:
                row += ["", ""] if k else _estimate(result, "Q", 0, 0)
            yield [*row, "" if k else _rmsd(result.rmsd, result)]

    rows = (
        [
            row
            for fit in system.fits
            if fit.result and has_constant_term(fit.result) == is_wide
            for row in rows_of(system, fit, fit.result)
        ]
        for system in article.systems
    )
    scope = "fitted to all temperatures together" if is_wide else "for single temperatures"
    title = Markup("Parameters {}, with standard errors <i>s</i> and the RMSD in mole fraction.")
    table = Table(
        title.format(scope), [*header, "RMSD"], _sections(article, rows, is_wide), key_columns=keys
    )
    note = conventions(models, is_wide) + "."
    if any(NONE in row for row in table.rows):
        note += " A dash marks a standard error that the data cannot give."
    return replace(table, notes=[note])


def _estimate(result: FitResult, term: str, i: int, j: int) -> list[Cell]:
    """The value and its standard error."""
    values = getattr(result.parameters, term)
    if values is None:
        return ["", ""]
    value, places = values if term == "Q" else values[i][j], _DECIMALS[term]
    estimates = result.uncertainty.estimates if result.uncertainty else []
    by_name = {parameter_named(estimate.name): estimate for estimate in estimates}
    mirrored = by_name.get((term, j, i)) if MODELS[result.model].is_symmetric else None
    if not (found := by_name.get((term, i, j), mirrored)):
        return [Rounded(value, _decimals([value], 1) if term == "alpha" else places), NONE]
    marks = LOOSE * (not found.determined) + AT_BOUND * found.at_bound
    error = found.standard_error
    shown = Rounded(error, min(places, _places(error, 2))) if error else NONE
    return [Rounded(value, places, marks), shown]


def _rmsd(value: float, result: FitResult | None = None) -> Rounded:
    places = min(_MOST_DECIMALS, max(4, _places(value or 1, 2)))
    return Rounded(value, places, UNSOUND * bool(result and not result.sound))


def _deviations(article: ArticleResult) -> Table:
    """Every model at every temperature, and UNIFAC beside them."""
    models = models_fitted(article)
    titles = {p.model: p.title for system in article.systems for p in system.predictions}

    def over(deviations: list[float], result: FitResult | None = None) -> Cell:
        return _rmsd(math.sqrt(np.mean(np.square(deviations))), result) if deviations else NONE

    def row_of(level: MeasuredIsotherm) -> list[Cell]:
        system, everything = level.system, [*range(len(level.system.tie_lines))]
        is_whole, cells = level.rows == everything, list[Cell]()
        is_isotherm = bool(system.roles) and level.rows in system.levels
        for fit in (system.fit_of(model, level.rows) if is_isotherm else None for model in models):
            cells.append(_rmsd(fit.rmsd, fit) if fit else NONE)
        for model in models:
            fit = None if is_whole and is_isotherm else system.fit_of(model, everything)
            cells.append(
                over([fit.tie_lines[k].deviation() for k in level.rows] if fit else [], fit)
            )
        predicted = {each.model: each.tie_lines for each in system.predictions}
        for lines in map(predicted.get, titles):
            cells.append(over([lines[k] for k in level.rows] if lines else []))
        return [_span(level), len(level.rows), *cells]

    def rows_of(system: ArticleSystem) -> list[list[Cell]]:
        whole = [MeasuredIsotherm(system, [*range(len(system.tie_lines))])]
        return [*map(row_of, isotherms_of(system, article) + whole * (len(system.levels) > 1))]

    rows = _sections(article, map(rows_of, article.systems))
    fitted_titles = [MODELS[model].title for model in models]
    header = [KELVIN, italic("N"), *fitted_titles, *fitted_titles]
    header += [title[0].upper() + title[1:] for title in titles.values()]
    groups = ["", "", *["Fitted apart"] * len(models), *["Fitted together"] * len(models)]
    groups += ["Predicted"] * len(titles)
    kept = [k for k in range(len(header)) if any(row[k] != NONE for row in rows if row[1:])]
    notes = dict.fromkeys(
        each.title[0].upper()
        + each.title[1:]
        + f" on {system_name(system, article)}" * bool(re.search("tie line|midpoint", remark))
        + f". {remark}"
        for system in article.systems
        for each in system.predictions
        for remark in filter(None, [each.obstacle, *each.notes])
    )
    return Table(
        Markup("RMSD in mole fraction over <i>N</i> tie lines, of the fits and of UNIFAC."),
        [header[k] for k in kept],
        [[row[k] for k in kept] if row[1:] else row for row in rows],
        groups=[groups[k] for k in kept],
        notes=["Every RMSD is of the tie lines calculated through the measured midpoints.", *notes],
    )
