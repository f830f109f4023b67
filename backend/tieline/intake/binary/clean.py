"""The clean files of binary data, whose header tells the kind."""

from collections import defaultdict
from typing import Any

from pydantic import ValidationError

from tieline.binary_data import BinaryData
from tieline.errors import InputError, describe_invalid
from tieline.intake.answers import Answers
from tieline.intake.choices import choose
from tieline.intake.findings import Choice, Draft
from tieline.intake.grid import Row, quoted
from tieline.intake.numerals import parse_number
from tieline.intake.preamble import Preamble


def interpret_clean(draft: Draft, answers: Answers) -> bool:
    """False if the cells are no such file."""
    header, *rows = [row for row in draft.cells if not row.is_comment] or [Row(0, ())]
    texts = [cell.text for cell in header.cells]
    preamble = Preamble([row for row in draft.cells if row.is_comment])
    sets: dict[tuple[str, ...], dict[str, Any]] = defaultdict(lambda: defaultdict(list))
    if texts[:2] == ["T/K", "P/kPa"] and len(texts) > 3 and texts[3].endswith(" (liquid)"):
        kind, columns = "vle", {"values": 2, "x": 3} | ({"y": 5} if len(texts) > 5 else {})
        names = tuple(text.removesuffix(" (liquid)") for text in texts[2:4])
    elif texts[:4] == ["T/K", "solute", "solvent", "gamma_inf"]:
        kind, columns, names = "gamma-infinity", {"values": 4}, ()
    elif texts[:1] + texts[3:4] == ["T/K", "hE/(J/mol)"]:
        kind, columns, names = "excess-enthalpy", {"values": 4, "x": 2}, tuple(texts[1:3])
    else:
        return False
    if not rows or preamble.basis(answers.basis) == "mass":
        raise header.error("this table needs rows of mole fractions")
    if texts[-1].startswith("u("):
        columns["uncertainties"] = len(texts)
    for row in rows:
        if kind == "gamma-infinity":
            names = row.cell(2).text, row.cell(3).text
            is_turned = names[::-1] in sets
            names = names[::-1] if is_turned else names
            sets[names]["x"].append(is_turned)
        for field, column in ({"T": 1} | columns).items():
            value = parse_number((cell := row.cell(column)).text)
            if value is None and (cell.text or field not in ("y", "uncertainties")):
                raise cell.error(f"{quoted(cell.text)} is not a number", texts[column - 1])
            sets[names][field].append(value)
    choices = [Choice(str(k), " + ".join(names)) for k, names in enumerate(sets, 1)]
    if len(choices) > 1:
        draft.datasets = choices
    names = list(sets)[choose(choices, answers.dataset, "dataset") if len(choices) > 1 else 0]
    draft.components = preamble.components(list(names))
    about = {"kind": kind, "components": draft.components, "source": preamble.source}
    try:
        draft.binary = BinaryData.model_validate(sets[names] | about)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
    return True
