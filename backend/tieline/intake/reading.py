"""The entry points of every reader."""

import os
from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from tieline.binary_data import KIND_TITLES
from tieline.errors import InputError
from tieline.intake.draft import Answers, Draft, make_draft
from tieline.intake.grid import quoted
from tieline.intake.kinds import kind_of
from tieline.intake.preamble import BASES
from tieline.intake.temperatures import implausible
from tieline.measurements import Basis, Measurements
from tieline.refusals import describe_invalid


def read(
    path: str | os.PathLike[str],
    *,
    temperature: float | None = None,
    basis: Basis | None = None,
    sheet: str | None = None,
    dataset: str | int | None = None,
    components: Sequence[str] = (),
    percent: bool | None = None,
    confirmed: Sequence[str] = (),
) -> Measurements:
    """The tie lines of a file, in mole fractions.

    `temperature` (K) and `basis` supply what the file leaves open; they may not contradict it.
    `sheet` and `dataset` choose among several. `components` are names, in the columns' order.
    `percent` settles the scale, and `confirmed` says yes to the questions that name these texts.
    Whatever was assumed or looked up is in the result's `notes`.
    """
    return read_bytes(
        file_content(path),
        os.fspath(path),
        temperature=temperature,
        basis=basis,
        sheet=sheet,
        dataset=dataset,
        components=components,
        percent=percent,
        confirmed=confirmed,
    )


def read_bytes(
    content: bytes,
    filename: str,
    *,
    temperature: float | None = None,
    basis: Basis | None = None,
    sheet: str | None = None,
    dataset: str | int | None = None,
    components: Sequence[str] = (),
    percent: bool | None = None,
    confirmed: Sequence[str] = (),
    max_tie_lines: int | None = None,
) -> Measurements:
    """As `read`, for an upload. `filename` appears in messages only.

    A file far beyond `max_tie_lines` is refused without being read to its end.
    """
    given = temperature, basis, sheet, dataset, components, percent, confirmed
    answers = answers_of(filename, *given).model_copy(update={"kind": "tie lines"})
    draft = make_draft(content, filename, answers, max_tie_lines=max_tie_lines)
    if draft.measurements is None:
        cause = refusal(draft)
        if not draft.is_recorded and (kind := kind_of(draft.cells, Answers())).name in KIND_TITLES:
            cause = f"there are no tie lines: these are {kind.title}, which a joint fit takes"
        raise InputError(f"{filename}: {cause}")
    return draft.measurements


def answers_of(
    filename: str,
    temperature: float | None,
    basis: Basis | None,
    sheet: str | None,
    dataset: str | int | None,
    components: Sequence[str],
    percent: bool | None,
    confirmed: Sequence[str],
) -> Answers:
    if basis is not None and basis not in BASES:
        raise InputError(f"{filename}: the basis option is {basis!r}; it must be mole or mass")
    if temperature is not None and (cause := implausible(temperature)):
        raise InputError(f"{filename}: the temperature option: {cause}")
    try:
        return Answers.model_validate(
            {
                "percent": percent,
                "confirmed": [confirmed] if isinstance(confirmed, str) else confirmed,
                "temperature": temperature,
                "basis": basis,
                "sheet": sheet,
                "dataset": None if dataset is None else str(dataset),
                "components": [{"name": name} for name in components],
            }
        )
    except ValidationError as error:
        raise InputError(f"{filename}: {describe_invalid(error)}") from None


def refusal(draft: Draft) -> str:
    """The first error, or else every question, so that one more try can answer them all."""
    place = f"sheet {quoted(draft.sheet)}: " if draft.sheet and len(draft.sheets) > 1 else ""
    if draft.errors:
        return place + draft.errors[0].message
    asked = (f"{q.text}; {q.hint}" if q.hint else q.text for q in draft.questions[:5])
    return place + ". Also, ".join(asked).replace("?; ", "? To answer, ")


def file_content(path: str | os.PathLike[str]) -> bytes:
    """The bytes of a file that the user named."""
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be opened: {error.strerror}") from None
