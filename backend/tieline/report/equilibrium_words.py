"""An equilibrium problem and its answer in a chemist's words, for the page and the downloads."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tieline.calculator.doubts import doubts_of
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import EquilibriumResult, State
from tieline.models.stated import Fitted, Liquid, PhaseType
from tieline.regression.verdict import Tone
from tieline.report.equilibrium_inputs import parameter_tables
from tieline.report.tables import Cell, Line, csv_bytes
from tieline.wording import listed

TYPE_NAMES: dict[PhaseType, str] = {
    "vapor": "vapour",
    "liquid": "liquid",
    "dense fluid": "dense fluid",
}
_COUNTS = {1: "a", 2: "two", 3: "three", 4: "four"}


@dataclass(frozen=True)
class Conclusion:
    """`is_equilibrium` is false where a search ended short of it."""

    headline: str
    explanation: str
    is_equilibrium: bool = True
    tone: Tone = "warning"
    doubts: Sequence[str] = ()


def conclusion_of(result: EquilibriumResult) -> Conclusion:
    """Green only if nothing limits the answer. A result of any version gets today's doubts."""
    found, model = _finding(result), result.problem.model
    if doubts := doubts_of(result.problem):
        finding = found.headline[0].lower() + found.headline[1:]
        explanation = f"With the numbers as they stand, {finding}. Do not rely on that."
        return replace(found, headline="Check the input", explanation=explanation, doubts=doubts)
    if not found.is_equilibrium or (isinstance(model, Fitted) and model.faults):
        return found
    # The first note on a search says only that it succeeded.
    return replace(found, tone="neutral" if result.notes[bool(result.shortfall) :] else "good")


def _finding(result: EquilibriumResult) -> Conclusion:
    phases, problem = _listed([phase.type for phase in result.phases]), result.problem
    if result.shortfall and not result.shortfall.success:
        return Conclusion(
            "The search did not reach the equilibrium",
            f"It ended with {phases}, and short of a global minimum. Use the default solver.",
            is_equilibrium=False,
        )
    subject = "The reacting mixture" if problem.reactions else "The feed"
    scope = ""
    if isinstance(problem.model, Liquid) and problem.model.vapor is None:
        scope = " Only liquids were considered, so boiling is not ruled out."
    if len(result.phases) > 1:
        saving = (result.g_single_phase - result.g_min) / sum(p.amount for p in result.phases)
        mole = "transformed mole" if problem.reactions else "mole"
        explanation = (
            f"One phase would be unstable: splitting lowers the Gibbs energy by {saving:.3g} RT "
            f"per {mole}."
        )
        return Conclusion(f"{subject} splits into {phases}", explanation + scope)
    single = TYPE_NAMES[result.phases[0].type]
    if not result.stable:
        explanation = (
            f"A trial phase lies {-result.tpdf_min:.3g} RT below the tangent plane, but too "
            "little of it forms to be resolved."
        )
        return Conclusion(f"{subject} is a {single} on the verge of splitting", explanation + scope)
    explanation = "It is stable: no second phase was found that would lower its Gibbs energy."
    return Conclusion(f"{subject} is a single {single}", explanation + scope)


def _listed(types: Sequence[PhaseType]) -> str:
    counts = Counter(types)
    parts = [
        f"{_COUNTS.get(counts[key], counts[key])} {name}{'s' * (counts[key] > 1)}"
        for key, name in TYPE_NAMES.items()
        if counts[key]
    ]
    return listed(parts)


def phase_names(result: EquilibriumResult) -> list[str]:
    """Such as Vapour, Liquid 1 and Liquid 2."""
    types = [phase.type for phase in result.phases]
    return [
        TYPE_NAMES[key].capitalize() + f" {types[: k + 1].count(key)}" * (types.count(key) > 1)
        for k, key in enumerate(types)
    ]


def conditions_of(problem: EquilibriumProblem) -> str:
    """The model, T and P, as in "SRK at 250 K and 3000 kPa"."""
    model = problem.model
    text = f"Fitted {model.record.title}" if isinstance(model, Fitted) else model.record.label
    if isinstance(model, Liquid) and model.vapor:
        text += " with an ideal-gas vapour"
    given = [f"{v:.10g} {unit}" for v, unit in ((problem.T, "K"), (problem.P, "kPa")) if v]
    return f"{text} at {' and '.join(given)}" if given else text


def equation_of(names: Sequence[str], coefficients: Sequence[float]) -> str:
    """From the coefficients, since a reaction's own label may say anything."""
    sides = (
        " + ".join(
            name if abs(nu) == 1 else f"{abs(nu):g} {name}"
            for name, nu in zip(names, coefficients, strict=True)
            if sign * nu > 0
        )
        for sign in (-1, 1)
    )
    return " ⇌ ".join(sides)


def reactions_of(problem: EquilibriumProblem) -> list[tuple[str, float]]:
    """Each equation, with ln K at the problem's temperature."""
    return [
        (equation_of(problem.components, reaction.nu), reaction.ln_constant(problem.T))
        for reaction in problem.reactions
    ]


def render_equilibrium_csv(result: EquilibriumResult) -> bytes:
    parameters = (table.lines() for table in parameter_tables(result.problem))
    return csv_bytes(_summary(result), [[]], _phases(result), *parameters)


def render_problem(result: EquilibriumResult) -> bytes:
    return result.problem.model_dump_json(indent=1, exclude_none=True).encode()


def _summary(result: EquilibriumResult) -> Iterator[Line]:
    problem, conclusion = result.problem, conclusion_of(result)
    yield ["Problem", problem.title]
    yield ["Conditions", conditions_of(problem)]
    for equation, ln_constant in reactions_of(problem):
        yield ["Reaction", equation, "ln K", ln_constant]
    yield ["Verdict", conclusion.headline, conclusion.explanation]
    for note in dict.fromkeys([*conclusion.doubts, *result.notes]):
        yield ["Note", note]
    yield ["Optimizer", result.options.optimizer]
    yield ["Lowest tangent-plane distance / RT", result.tpdf_min]
    yield ["Gibbs energy / RT", result.g_min]
    yield ["Gibbs energy as one phase / RT", result.g_single_phase]


def _phases(result: EquilibriumResult) -> Iterator[Line]:
    names, feed = result.problem.components, result.feed_state
    headings = ["Phase", "Type", "Moles", *(f"x({name})" for name in names)]
    if feed.X is not None:
        headings += [
            "Transformed moles",
            *(f"X({names[k]})" for k in result.transformed_components),
        ]
    yield headings if feed.Z is None else [*headings, "Z"]
    for name, phase in zip(phase_names(result), result.phases, strict=True):
        yield _row(name, phase, phase.moles, phase.amount)
    yield _row("Feed as one phase", feed)
    yield _row("Trial phase", result.trial)


def _row(name: str, state: State, moles: float | str = "", amount: float | str = "") -> Line:
    line: list[Cell] = [name, TYPE_NAMES[state.type], moles, *state.x]
    if state.X is not None:
        line += [amount, *state.X]
    return line if state.Z is None else [*line, state.Z]
