"""Whether the fractions are by mole or by mass."""

from tieline.intake.answers import Answers
from tieline.intake.captions import caption
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import Row, quoted
from tieline.intake.layout import Layout
from tieline.intake.preamble import Preamble
from tieline.intake.vocabulary import OTHER_BASIS, mentioned_bases
from tieline.measurements import Basis

HINT = "give --basis mole or --basis mass, or add the line `# basis: mole` or `# basis: mass`"
MOLE_BASIS_NOTE = (
    "The file has no `# basis:` line, so the numbers were read as mole fractions. If they are "
    "mass fractions, add the line `# basis: mass`."
)


def find_basis(
    layout: Layout, prose: list[Row], preamble: Preamble, answers: Answers, notes: list[str]
) -> Basis:
    headings = [layout.headings[c] for c in layout.columns("fraction") if c in layout.headings]
    for cell in headings:
        if OTHER_BASIS.search(cell.text):
            raise cell.error("only mole and mass fractions can be read", cell.text)
    headed = {basis for cell in headings for basis in mentioned_bases(cell.text)}
    if len(headed) > 1:
        raise layout.header[-1].error("the columns mix mole and mass fractions")
    if basis := preamble.basis(answers.basis):
        if headed - {basis}:
            raise layout.header[-1].error(
                f"the file says {headed.pop()} basis, but {basis} basis was asked for"
            )
        return basis
    if headed:
        notes.append(f"The headings say that these are {min(headed)} fractions.")
        return headed.pop()
    mentions = {basis: row for row in prose[::-1] for basis in mentioned_bases(caption(row))}
    symbol = layout.symbol_basis
    other = next((row for row in prose if OTHER_BASIS.search(caption(row))), None)
    if layout.is_clean and not symbol and "mass" not in mentions:
        notes.append(MOLE_BASIS_NOTE)
        return "mole"
    if symbol and (not mentions or symbol in mentions) and not other:
        notes.append(
            f"The symbol {'x' if symbol == 'mole' else 'w'} was read as {symbol} fraction."
        )
        return symbol
    if len(mentions) == 1 and not (symbol or other or layout.is_clean):
        basis, row = mentions.popitem()
        notes.append(f"Row {row.number} says that these are {basis} fractions.")
        return basis
    if "mass" in mentions:
        row = mentions["mass"]
        text = f"row {row.number}: {quoted(row.text)} suggests mass fractions, but the basis is "
        raise UnansweredError("basis", text + "not stated", HINT)
    raise UnansweredError("basis", "it is not clear if these are mole or mass fractions", HINT)
