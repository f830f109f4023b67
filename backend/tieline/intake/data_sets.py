"""Every data set of a file, of whatever kind a joint fit takes."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

from tieline.binary_data import DataSet
from tieline.errors import InputError
from tieline.intake.draft import Answers, Draft, make_draft
from tieline.intake.opening import open_file
from tieline.intake.reading import answers_of, file_content, read, refusal
from tieline.intake.size_limits import ANY_ROWS
from tieline.intake.thermoml.binaries import binary_sets
from tieline.intake.vocabulary import CALCULATED
from tieline.measurements import Basis


def read_data_sets(
    path: str | os.PathLike[str],
    *,
    temperature: float | None = None,
    basis: Basis | None = None,
    sheet: str | None = None,
    dataset: str | int | None = None,
    components: Sequence[str] = (),
    percent: bool | None = None,
    confirmed: Sequence[str] = (),
) -> list[DataSet]:
    """Tie lines, vapour-liquid data, γ∞ and excess enthalpies. The keywords are those of `read`.

    Without a `dataset`, all that the file holds are read.
    """
    content, filename = file_content(path), os.fspath(path)
    answers = answers_of(
        filename, temperature, basis, sheet, dataset, components, percent, confirmed
    )
    return list(_each(content, filename, answers))


def read_data_set(path: str | os.PathLike[str], **given: Any) -> DataSet:
    """As `read`, but of any kind: of several, one must be chosen."""
    filename = os.fspath(path)
    draft = make_draft(file_content(path), filename, answers_of(filename, **given))
    if draft.kind == "densities":
        return read(path, **given)
    return _found(draft, filename)


def _found(draft: Draft, filename: str) -> DataSet:
    if (data := draft.measurements or draft.binary) is None:
        raise InputError(f"{filename}: {refusal(draft)}")
    return data


def choices_of(draft: Draft, answers: Answers) -> list[dict[str, str]]:
    """The further answer that picks each sheet or data set. Empty if there is only one."""
    if answers.sheet is None and len(draft.sheets_with_data) > 1 and draft.kind != "densities":
        return [{"sheet": title} for title in draft.sheets_with_data]
    if answers.dataset is None and len(draft.datasets) > 1:
        measured = (choice for choice in draft.datasets if not CALCULATED.match(choice.label))
        return [{"dataset": choice.key} for choice in measured]
    return []


def _each(content: bytes, filename: str, answers: Answers) -> Iterator[DataSet]:
    draft = make_draft(content, filename, answers)
    choices = choices_of(draft, answers)
    # An article may have a hundred sets, and is not parsed again for each.
    article = open_file(content, ANY_ROWS).article if choices and answers == Answers() else None
    recorded = binary_sets(article) if article else []
    for choice in choices[: len(choices) - len(recorded)]:
        yield from _each(content, filename, answers.model_copy(update=choice))
    yield from recorded
    if not choices:
        if draft.kind == "densities":
            raise InputError(f"{filename}: these are densities, which have a fit of their own")
        yield _found(draft, filename)
