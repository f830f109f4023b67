"""The entry points of the density reader."""

import os
import re
from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from tieline.errors import InputError, describe_invalid
from tieline.intake.choices import choose
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError
from tieline.intake.densities.data import MAX_MIXTURES, MAX_POINTS, DensityData, DensityMixture
from tieline.intake.densities.headings import DENSITY, mentioned_unit
from tieline.intake.densities.measuring import measure
from tieline.intake.densities.sections import find_sections
from tieline.intake.findings import Choice
from tieline.intake.grid import Grid, quoted
from tieline.intake.opening import open_file
from tieline.intake.reading import file_content
from tieline.intake.size_limits import point_limit

NO_TABLE = (
    "there is no table of densities; it needs a header like "
    "“T/K,x water,x ethanol,density/(kg/m3)” above rows of numbers"
)
DENSITY_WORD = re.compile(r"dens|dichte|rho|[ρϱ]", re.IGNORECASE)
PHASE_MARK = re.compile(r"\bII\b|phase|extract|raffinate", re.IGNORECASE)


def read_densities(*paths: str | os.PathLike[str], **answers: Any) -> DensityData:
    """The mixtures of all the files, as one family. `answers` are fields of `DensityAnswers`."""
    try:
        given = DensityAnswers(**answers)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
    return family(read_density_bytes(file_content(p), os.fspath(p), given) for p in paths)


def family(parts: Iterable[DensityData]) -> DensityData:
    return _family([mixture for part in parts for mixture in part.mixtures])


def read_density_bytes(
    content: bytes,
    filename: str,
    answers: DensityAnswers | None = None,
    max_points: int | None = None,
) -> DensityData:
    """As `read_densities`, for an upload. Raises `DensityQuestionError` for what is left open."""
    answers = answers or DensityAnswers()
    place, mixtures = filename, []
    try:
        grids, notes = _grids(content, answers.sheet, max_points)
        for sheet, grid in grids.items():
            place = f"{filename}, sheet {quoted(sheet)}" if sheet else filename
            sections = find_sections(grid)
            if not sections:
                raise InputError(NO_TABLE)
            size = sum(len(s.lines) * len(s.columns.densities) for s in sections)
            if size > MAX_POINTS or len(sections) > MAX_MIXTURES:
                raise InputError(f"the limit is {MAX_POINTS:,} points of {MAX_MIXTURES} mixtures")
            mixtures += [measure(section, answers, place) for section in sections]
    except DensityQuestionError as error:
        question = f"{place}: {error.question}"
        raise DensityQuestionError(error.answer, question, error.hint, error.names) from None
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except ValidationError as error:
        raise InputError(f"{place}: {describe_invalid(error)}") from None
    mixtures[0] = mixtures[0].model_copy(update={"notes": notes + mixtures[0].notes})
    return _family(mixtures)


def holds_densities(content: bytes) -> bool:
    """Whether a file that did not read as tie lines looks like densities. Looks nothing up."""
    try:
        sections = [
            one for grid in _grids(content, None)[0].values() for one in find_sections(grid)
        ]
    except InputError:
        return False
    columns = [column for section in sections for column in section.columns.densities]
    headings = [column.heading.text for section in sections for column in section.columns.fractions]
    # In a table of tie lines, D is a distribution coefficient.
    is_named = any(column.unit or DENSITY_WORD.search(column.heading.text) for column in columns)
    return is_named and not any(map(PHASE_MARK.search, headings))


def _family(mixtures: list[DensityMixture]) -> DensityData:
    try:
        return DensityData(mixtures=mixtures)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None


def _grids(
    content: bytes, sheet: str | None, max_points: int | None = None
) -> tuple[dict[str, Grid], list[str]]:
    contents = open_file(content, point_limit(max_points or MAX_POINTS, max_points is not None))
    if contents.article is not None:
        raise InputError("densities are not read from ThermoML; save the table as CSV or xlsx")
    if (sheets := contents.sheets) is None:
        return {"": contents.grid}, contents.notes
    if sheet is not None:
        title = list(sheets)[choose([Choice(title, title) for title in sheets], sheet, "sheet")]
        return {title: contents.sheet(title)}, []
    likely = [title for title, grid in sheets.items() if grid and _speaks_of_density(grid)]
    if not likely and len(sheets) != 1:
        raise InputError(NO_TABLE if all(sheets.values()) else contents.limit.refusal)
    grids = {title: contents.sheet(title) for title in likely or sheets}
    return grids, [f"The sheet {quoted(t)} was not read." for t in sheets if t not in grids]


def _speaks_of_density(grid: Grid) -> bool:
    texts = (cell.text for row in grid if row.number_count < 2 for cell in row.filled)
    has_numbers = any(row.number_count > 1 for row in grid)
    return has_numbers and any(DENSITY.fullmatch(text) or mentioned_unit(text) for text in texts)
