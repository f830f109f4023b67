"""The state of a reading: what was understood, assumed, left open and found wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from tieline.arrays import Array
from tieline.binary_data import BinaryData
from tieline.errors import InputError
from tieline.intake.answers import ColumnRole
from tieline.intake.grid import CellError, Grid
from tieline.measurements import Basis, Component, Measurements

MAX_ERRORS = 50
RowKind = Literal["header", "tie line", "cloud point", "text", "other data set", "skipped"]
AnswerName = Literal[
    "sheet", "dataset", "temperature", "temperature_unit", "basis", "components", "columns"
]


@dataclass(frozen=True)
class Question:
    """`answer` is the field of `Answers` that settles it; `hint` says how without a page."""

    answer: AnswerName
    text: str
    hint: str = ""


class UnansweredError(InputError):
    """Reading cannot go on before this question is answered."""

    def __init__(self, answer: AnswerName, text: str, hint: str = "") -> None:
        super().__init__(text)
        self.question = Question(answer, text, hint)


class NoTieLinesError(InputError):
    """The table was understood, and holds something else."""


@dataclass(frozen=True)
class InputProblem:
    """`message` names the place too."""

    message: str
    row: int | None = None
    column: int | None = None


@dataclass(frozen=True)
class Choice:
    """A sheet or a data set. `key` is the answer that selects it."""

    key: str
    label: str


@dataclass
class Draft:
    """A reading, as far as it got. `measurements` is set once there is no question or error."""

    # With the edits applied. Blank rows are absent; a ThermoML data set is shown as a table.
    cells: Grid = field(default_factory=list)
    sheets: list[Choice] = field(default_factory=list)
    sheet: str | None = None
    datasets: list[Choice] = field(default_factory=list)
    dataset: str | None = None
    columns: dict[int, ColumnRole] = field(default_factory=dict)
    rows: dict[int, RowKind] = field(default_factory=dict)
    components: tuple[Component, ...] = ()
    basis: Basis | None = None
    percent: bool = False
    # `sums[tie line, phase]` before scaling, with 1 for a perfect sum.
    sums: Array | None = None
    assumptions: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    errors: list[InputProblem] = field(default_factory=list)
    measurements: Measurements | None = None
    binary: BinaryData | None = None

    def report(self, error: InputError) -> None:
        """Record a question or an error, once."""
        if isinstance(error, UnansweredError):
            if error.question not in self.questions:
                self.questions.append(error.question)
        elif len(self.errors) < MAX_ERRORS:
            place = (error.row, error.column) if isinstance(error, CellError) else ()
            if (problem := InputProblem(str(error), *place)) not in self.errors:
                self.errors.append(problem)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Record what goes wrong and read on, so that the user sees everything at once."""
        try:
            yield
        except InputError as error:
            self.report(error)
