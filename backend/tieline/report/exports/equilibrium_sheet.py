"""An equilibrium on one sheet: the verdict, the figures behind it, and a row for each phase."""

from collections.abc import Iterator

from tieline.calculator.result import EquilibriumResult, State
from tieline.report import equilibrium_words as words
from tieline.report.exports.csv_sheet import Line, csv_bytes


def render_equilibrium_csv(result: EquilibriumResult) -> bytes:
    return csv_bytes([*_summary(result), [], *_phases(result)])


def render_problem(result: EquilibriumResult) -> bytes:
    return result.problem.model_dump_json(indent=1, exclude_none=True).encode()


def _summary(result: EquilibriumResult) -> Iterator[Line]:
    problem, conclusion = result.problem, words.conclusion_of(result)
    yield ["Problem", problem.title]
    yield ["Conditions", words.conditions_of(problem)]
    for equation, ln_constant in words.reactions_of(problem):
        yield ["Reaction", equation, "ln K", ln_constant]
    yield ["Verdict", conclusion.headline, conclusion.explanation]
    for note in result.notes:
        yield ["Note", note]
    yield ["Optimizer", result.options.optimizer]
    yield ["Lowest tangent-plane distance / RT", result.tpdf_min]
    yield ["Gibbs energy / RT", result.g_min]
    yield ["Gibbs energy as one phase / RT", result.g_single_phase]


def _phases(result: EquilibriumResult) -> Iterator[Line]:
    names, feed = result.problem.components, result.feed_state
    headings: Line = ["Phase", "Type", "Moles", *(f"x({name})" for name in names)]
    if feed.X is not None:
        headings += [
            "Transformed moles",
            *(f"X({names[k]})" for k in result.transformed_components),
        ]
    yield headings if feed.Z is None else [*headings, "Z"]
    for name, phase in zip(words.phase_names(result), result.phases, strict=True):
        yield _row(name, phase, phase.moles, phase.amount)
    yield _row("Feed as one phase", feed)
    yield _row("Trial phase", result.trial)


def _row(name: str, state: State, moles: float | str = "", amount: float | str = "") -> Line:
    line: Line = [name, words.TYPE_NAMES[state.type], moles, *state.x]
    if state.X is not None:
        line += [amount, *state.X]
    return line if state.Z is None else [*line, state.Z]
