"""Whether the fractions are by mole or by mass."""

from tieline.intake.answers import Answers
from tieline.intake.captions import caption
from tieline.intake.findings import Draft, UnansweredError
from tieline.intake.grid import Row, quoted
from tieline.intake.layout import Layout
from tieline.intake.preamble import Preamble
from tieline.intake.units import Unit
from tieline.intake.vocabulary import mentioned_bases
from tieline.intake.wording import ERROR_WORDS, Wording
from tieline.measurements import Basis

HINT = "give --basis mole or --basis mass, or add the line `# basis: mole` or `# basis: mass`"
MOLE_BASIS_NOTE = (
    "The file has no `# basis:` line, so the numbers were read as mole fractions. If they are "
    "mass fractions, add the line `# basis: mass`."
)


def find_basis(
    draft: Draft,
    answers: Answers,
    layout: Layout,
    units: list[Unit],
    prose: dict[Row, Wording],
    preamble: Preamble,
) -> Basis:
    """`units` are those of the headings."""
    notes, symbol = draft.assumptions, layout.symbol_basis
    headed = {unit.basis for unit in units if unit.basis}
    if len(headed) > 1:
        raise layout.header[-1].error("the columns mix mole and mass fractions")
    # Parts per million are by mass unless something says otherwise.
    trace = next((u for u in units if "pp" in u.text.lower() and not u.basis and not symbol), None)
    stated = {basis: row for row in reversed(prose) for basis in prose[row].bases}
    given = preamble.basis(answers.basis)
    if trace and (headed == {"mole"} or (given == "mole" and not answers.basis)):
        question = (
            f"row {layout.header[-1].number}: is {quoted(trace.text)} by mole, like the rest?"
        )
        draft.confirm(answers, trace.text, question, "give every column on one basis")
    if given:
        if headed - {given}:
            unit = next(unit for unit in units if unit.basis)
            what = (
                f"; {quoted(unit.text)} is {unit.name}" if unit.name else f" ({quoted(unit.text)})"
            )
            raise layout.header[-1].error(
                f"the file says {unit.basis} basis, but {given} basis was asked for"
                + what * bool(unit.text)
            )
        if not headed:
            _question_answer(draft, answers, given, layout, stated)
        return given
    if headed:
        notes.append(f"The headings say that these are {min(headed)} fractions.")
        return headed.pop()
    mentions = {basis: row for row in reversed(prose) for basis in mentioned_bases(caption(row))}
    mentions |= stated
    foreign = next((row for row, wording in prose.items() if wording.is_foreign), None)
    if foreign and not mentions and symbol != "mass":
        text = f"row {foreign.number}: {quoted(foreign.text)} was not understood, and may say if "
        raise UnansweredError("basis", text + "these are mole or mass fractions", HINT)
    is_default = layout.is_clean and not trace
    if is_default and not symbol and "mass" not in mentions:
        notes.append(MOLE_BASIS_NOTE)
        return "mole"
    if symbol and (not mentions or symbol in (stated or mentions)):
        notes.append(
            f"The symbol {'x' if symbol == 'mole' else 'w'} was read as {symbol} fraction."
        )
        return symbol
    # "With 5 wt % of salt" says nothing of the table, unlike "an uncertainty of 0.2 wt %".
    stated = stated or {b: row for b, row in mentions.items() if ERROR_WORDS.search(row.text)}
    if len(stated) == 1 and not (symbol or layout.is_clean):
        basis, row = stated.popitem()
        notes.append(f"Row {row.number} says that these are {basis} fractions.")
        return basis
    if "mass" in mentions:
        row = mentions["mass"]
        text = f"row {row.number}: {quoted(row.text)} suggests mass fractions, but the basis is "
        raise UnansweredError("basis", text + "not stated", HINT)
    raise UnansweredError("basis", "it is not clear if these are mole or mass fractions", HINT)


def _question_answer(
    draft: Draft, answers: Answers, given: Basis, layout: Layout, stated: dict[Basis, Row]
) -> None:
    """An answer settles a doubt; it does not overrule a file that leaves none."""
    symbol = layout.symbol_basis
    titled = {basis: row for basis, row in stated.items() if not row.is_comment}
    if given in stated or given == symbol or (layout.is_clean and given == "mole" == answers.basis):
        return
    # People write x for any fraction, but w only for mass.
    if titled or symbol == "mass":
        other, row = titled.popitem() if titled else ("mass", layout.header[-1])
        question = f"row {row.number} says {other} basis. Are these {given} fractions all the same?"
        draft.confirm(answers, f"{given} basis", question, f"give the basis as {other}")
