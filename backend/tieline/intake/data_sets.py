"""Every data set of a file, of whatever kind a joint fit takes."""

import os
from collections.abc import Sequence

from tieline.binary_data import DataSet
from tieline.errors import InputError
from tieline.intake.draft import make_draft
from tieline.intake.reading import answers_of, file_content, refusal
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
    drafts = [make_draft(content, filename, answers)]
    if dataset is None and len(choices := drafts[0].datasets) > 1:
        each = (answers.model_copy(update={"dataset": choice.key}) for choice in choices)
        drafts = [make_draft(content, filename, one) for one in each]
    found = []
    for draft in drafts:
        if (data := draft.measurements or draft.binary) is None:
            raise InputError(f"{filename}: {refusal(draft)}")
        found.append(data)
    return found
