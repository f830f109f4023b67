"""Density results as plain tables, for the page, the terminal and the CSV download."""

from tieline.density.layering import Layering, Layers, PhaseDensity, PureDensity
from tieline.density.options import TITLES
from tieline.density.rackett import textbook
from tieline.density.result import (
    DensityComparison,
    DensityResult,
    Equation,
    Errors,
    Score,
    VolumeTerm,
)
from tieline.intake.densities.data import DensityData
from tieline.report.tables import Cell, Table, csv_bytes
from tieline.wording import listed

ERROR_HEADINGS = ["Points", "AAD / %", "MSE / (kg/m³)²", "Largest / %", "Largest / (kg/m³)"]
CONSTANT_HEADINGS = {"Tc": "Tc / K", "Pc": "Pc / MPa", "Vc": "Vc / (cm³/mol)", "omega": "ω"}


def equation_lines(result: DensityResult) -> list[str]:
    """The fitted equation in the symbols of the coefficient table."""
    if network := result.network:
        return [
            f"A perceptron of {network.topology} neurons with the inputs "
            f"{', '.join(network.inputs)}; the JSON and Python downloads hold its weights."
        ]
    if result.equation is None:
        is_binary = all(len(mixture.components) == 2 for mixture in result.data.mixtures)
        further = "" if is_binary else " + Σ B × (the fractions listed with it)"
        return [
            f"V = Σ x_i V_i + Σ x_i x_j Σ_k A_k (x_i − x_j)^k{further}; ρ = 1000 Σ x_i M_i / V",
            "Each coefficient is c0 + c1 θ + c2 θ² + …, with θ = (T − T0) / 100 K",
        ]
    if result.equation.additive:
        return ["V = Σ x_i (R Tc_i / Pc_i) Z_RA,i^(1 + (1 − T/Tc_i)^(2/7))"]
    exponent, k = ("(2/7)", "8") if result.equation.Z_RA else ("exponent", "k")
    return [
        f"V = R (Σ x_i Tc_i / Pc_i) Z^(1 + (1 − T/Tcm)^{exponent}), Z = Σ x_i Z_RA,i"
        + ("" if result.equation.Z_RA else ", Z_RA,i = z0 − z1 ω_i"),
        "Tcm = Σ Σ φ_i φ_j (1 − k_ij) √(Tc_i Tc_j), φ_i = x_i Vc_i / Σ x_j Vc_j",
        "k_ij = 0"
        if result.equation.k is None
        else f"1 − k_ij = {k} √(Vc_i Vc_j) / (∛Vc_i + ∛Vc_j)³",
    ]


def data_table(data: DensityData) -> Table:
    """What was read, so that its owner can recognise it."""
    rows: list[list[Cell]] = []
    for mixture in data.mixtures:
        T, densities = ([getattr(p, key) for p in mixture.points] for key in ("T", "density"))
        masses = "; ".join(f"{mass:g}" for mass in mixture.molar_masses)
        rows.append([mixture.label, len(T), _span(T), _span(densities), mixture.basis, masses])
    header = ["Mixture", "Points", "T / K", "Density / (kg/m³)", "Basis", "M / (g/mol)"]
    return Table("Data", header, rows)


def error_table(result: DensityResult) -> Table:
    """All points first; then the textbook's errors, or the network's apart."""
    rows = [["All points", *_errors(result)]]
    if result.textbook:
        rows.append(["With the textbook's constants", *_errors(result.textbook)])
    if checks := result.validation:
        rows += [["Training", *_errors(checks.training)], ["Test", *_errors(checks.test)]]
        if checks.left_out and len(checks.left_out_mixtures) > 1:
            rows.append(["Mixtures left out whole", *_errors(checks.left_out)])
        rows += [[f"Left out: {m.mixture}", *_errors(m.errors)] for m in checks.left_out_mixtures]
    return Table("Deviations", ["", *ERROR_HEADINGS], rows)


def mixture_table(result: DensityResult) -> Table:
    rows: list[list[Cell]] = [
        [k, mixture.label, *_errors(fit.errors)]
        for k, (mixture, fit) in enumerate(
            zip(result.data.mixtures, result.mixtures, strict=True), 1
        )
    ]
    return Table("Mixtures", ["No.", "Mixture", *ERROR_HEADINGS], rows)


def constant_table(result: DensityResult) -> Table:
    """Without rows if the model looked nothing up."""
    rows: list[list[Cell]] = []
    for one in result.constants:
        origins: dict[str, list[str]] = {}
        for key, source in one.sources.items():
            origins.setdefault(source, []).append(key)
        sources = "; ".join(f"{', '.join(keys)}: {source}" for source, keys in origins.items())
        values = (getattr(one, key) for key in CONSTANT_HEADINGS)
        rows.append([one.name, *("" if v is None else v for v in values), sources or one.problem])
    return Table("Critical constants", ["Component", *CONSTANT_HEADINGS.values(), "Source"], rows)


def coefficient_table(result: DensityResult) -> Table:
    rows: list[list[Cell]]
    if result.network:
        rows = [
            [number, len(layer.biases), ", ".join(layer.activations)]
            for number, layer in enumerate(result.network.layers, 1)
        ]
        return Table("Layers", ["Layer", "Neurons", "Activations"], rows)
    if result.equation:
        return Table("Coefficients", ["", "Fitted", "Textbook"], _retuned(result, result.equation))
    rows = [
        [number, series.T0, _term_name(term, mixture.components), *term.coefficients]
        for number, (mixture, fit) in enumerate(
            zip(result.data.mixtures, result.mixtures, strict=True), 1
        )
        if (series := fit.redlich_kister)
        for term in series.terms
    ]
    width = max(map(len, rows))
    header = ["Mixture", "T0 / K", "Term", *(f"c{n}" for n in range(width - 3))]
    return Table("Coefficients in cm³/mol", header, [r + [""] * (width - len(r)) for r in rows])


def point_table(result: DensityResult, mixture: int) -> Table:
    data, fit = result.data.mixtures[mixture], result.mixtures[mixture]
    header = ["T / K", *(f"x {name}" for name in data.components), "Measured / (kg/m³)"]
    header += ["Calculated / (kg/m³)", "Deviation / %", "Measured excess volume / (cm³/mol)"]
    rows: list[list[Cell]] = [
        [p.T, *p.x, p.density, rho, 100 * (rho / p.density - 1), "" if excess is None else excess]
        for p, rho, excess in zip(data.points, fit.calculated, fit.excess_volumes, strict=True)
    ]
    if result.network:
        header, tests = [*header, "Used for"], set(fit.test_points)
        rows = [[*row, "test" if k in tests else "training"] for k, row in enumerate(rows)]
    return Table(data.label, header, rows)


def comparison_table(comparison: DensityComparison) -> Table:
    """The models that were fitted; the others are in the comparison's `refusals`."""
    return score_table([result.score for result in comparison.results])


def score_table(scores: list[Score]) -> Table:
    """Without the models that were refused."""
    rows: list[list[Cell]] = []
    for score in scores:
        checks = score.validation
        others = (score.textbook, *((checks.test, checks.left_out) if checks else (None, None)))
        aads = (_rounded(errors.aad_percent) if errors else "" for errors in others)
        if score.errors:
            figures = _errors(score.errors)[1:4]
            rows.append([TITLES[score.model], score.coefficient_count, *figures, *aads])
    further = [f"{kind} AAD / %" for kind in ("Textbook", "Test", "Left-out")]
    return Table("Models", ["Model", "Coefficients", *ERROR_HEADINGS[1:4], *further], rows)


def layering_table(layering: Layering) -> Table:
    header = [
        "No.",
        "T / K",
        "Phase I / (kg/m³)",
        "Phase II / (kg/m³)",
        "I − II",
        "On top",
        "Remark",
    ]
    rows: list[list[Cell]] = [
        [
            number,
            line.T,
            *map(_phase, line.phases),
            _uncertain(line.difference, line.uncertainty),
            line.top or "?",
            _remark(line),
        ]
        for number, line in enumerate(layering.tie_lines, 1)
    ]
    return Table("Which liquid floats", header, rows)


def source_table(layering: Layering) -> Table:
    """Where each density came from: the phases' first, then the pure liquids'."""
    phases = (phase for line in layering.tie_lines for phase in line.phases if phase)
    rows: list[list[Cell]] = [
        ["Phases", "", "", source] for source in dict.fromkeys(phase.source for phase in phases)
    ]
    rows += [
        [one.component, one.T, _uncertain(one.density, one.uncertainty), one.source]
        for one in layering.pure
    ]
    return Table("Sources", ["Of", "T / K", "Density / (kg/m³)", "Source"], rows)


def source_lines(layering: Layering) -> list[str]:
    """As `source_table`, with a line for each source however many the temperatures are."""
    phases: dict[tuple[str, str], list[str]] = {}
    for number, line in enumerate(layering.tie_lines, 1):
        for name, phase in zip(("I", "II"), line.phases, strict=True):
            if phase:
                phases.setdefault((name, phase.source), []).append(str(number))
    lines = []
    for (name, source), numbers in sorted(phases.items()):
        which = "" if len(numbers) == len(layering.tie_lines) else f" of no. {listed(numbers)}"
        lines.append(f"Phase {name}{which}: {source}.")
    pure: dict[tuple[str, str], list[PureDensity]] = {}
    for one in layering.pure:
        pure.setdefault((one.component, one.source), []).append(one)
    for (name, source), found in pure.items():
        ends = (found[0], found[-1])
        values = (f"{_uncertain(e.density, e.uncertainty)} kg/m³ at {e.T:g} K" for e in ends)
        lines.append(f"Pure {name}, {' to '.join(dict.fromkeys(values))}: {source}.")
    return lines


def render_density_csv(result: DensityResult) -> bytes:
    sentences = [*equation_lines(result), *result.warnings, *result.notes]
    tables = (
        error_table(result),
        score_table(result.comparison),
        mixture_table(result),
        constant_table(result),
        coefficient_table(result),
        *(point_table(result, k) for k in range(len(result.mixtures))),
    )
    heading = [["Model", TITLES[result.model]], *([text] for text in sentences)]
    return csv_bytes(heading, *(table.lines() for table in tables if table.rows))


def _errors(errors: Errors | DensityResult) -> list[Cell]:
    figures = errors.aad_percent, errors.mse, errors.largest_percent, errors.largest_deviation
    return [errors.points, *map(_rounded, figures)]


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{end(values):g}" for end in (min, max)))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _retuned(result: DensityResult, fitted: Equation) -> list[list[Cell]]:
    published = textbook(result.options)
    if not fitted.Z_RA:
        names = (
            name for name in ("z0", "z1", "exponent", "k") if getattr(fitted, name) is not None
        )
        return [[name, getattr(fitted, name), getattr(published, name)] for name in names]
    return [
        [
            f"Z_RA of {one.name}",
            fitted.Z_RA[one.name],
            "" if one.omega is None else published.z0 - published.z1 * one.omega,
        ]
        for one in result.constants
    ]


def _term_name(term: VolumeTerm, names: list[str]) -> str:
    numbers = [str(index + 1) for index in term.components]
    if len(numbers) == 1:
        return f"V{numbers[0]} ({names[term.components[0]]})"
    if len(numbers) == 2:
        return f"A{term.power} ({', '.join(numbers)})"
    return f"B (x{' x'.join(numbers)})"


def _phase(phase: PhaseDensity | None) -> str:
    return _uncertain(phase.density, phase.uncertainty) if phase else "?"


def _uncertain(value: float | None, uncertainty: float | None) -> str:
    if value is None or uncertainty is None:
        return "?"
    return f"{round(value)} ± {max(round(uncertainty), 1)}"


def _remark(line: Layers) -> str:
    remarks = {
        "a density is missing": line.difference is None,
        "too close to settle": line.too_close,
        "too uncertain to call": line.too_uncertain,
    }
    return "; ".join(remark for remark, applies in remarks.items() if applies)
