"""The state of a reading: what was understood, assumed, left open and found wrong."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from tieline.arrays import Array
from tieline.binary_data import BinaryData
from tieline.errors import InputError
from tieline.intake.answers import Answers, ColumnRole, DataKind
from tieline.intake.densities.data import DensityData
from tieline.intake.grid import CellError, Grid, quoted
from tieline.measurements import Basis, Component, Measurements

MAX_ERRORS = 50
RowKind = Literal["header", "tie line", "cloud point", "point", "text", "other data set", "skipped"]
AnswerName = Literal[
    "sheet",
    "dataset",
    "temperature",
    "temperature_unit",
    "basis",
    "components",
    "columns",
    "percent",
    "unit",
    "molar_masses",
    "confirmed",
]


@dataclass(frozen=True)
class Question:
    """`answer` is the field of `Answers` that settles it; `hint` says how without a page.

    A question for `confirmed` is answered with yes by adding what it is `about` to that field. One
    for `molar_masses` is `about` the names that lack one.
    """

    answer: AnswerName
    text: str
    hint: str = ""
    about: tuple[str, ...] = ()


class UnansweredError(InputError):
    """Reading cannot go on before this question is answered."""

    def __init__(
        self, answer: AnswerName, text: str, hint: str = "", about: tuple[str, ...] = ()
    ) -> None:
        super().__init__(text)
        self.question = Question(answer, text, hint, about)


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
    """A reading, as far as it got. Its `data` are set once there is no question or error."""

    kind: DataKind = "tie lines"
    # The file and the sheet, for data that remember them.
    place: str = ""
    # The cells are those of a ThermoML record, whose constants are not in doubt.
    is_recorded: bool = False
    # With the edits applied. Blank rows are absent; a ThermoML data set is shown as a table.
    cells: Grid = field(default_factory=list)
    sheets: list[Choice] = field(default_factory=list)
    sheet: str | None = None
    sheets_with_data: list[str] = field(default_factory=list)
    datasets: list[Choice] = field(default_factory=list)
    dataset: str | None = None
    columns: dict[int, ColumnRole] = field(default_factory=dict)
    rows: dict[int, RowKind] = field(default_factory=dict)
    # Empty for a family of mixtures.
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
    densities: DensityData | None = None

    @property
    def data(self) -> Measurements | BinaryData | DensityData | None:
        return self.measurements or self.binary or self.densities

    def confirm(self, answers: Answers, about: str, question: str, otherwise: str) -> bool:
        """Whether the user has said yes. If not, the question is asked, once."""
        if about in answers.confirmed:
            self.assumptions.append(f"You confirmed {quoted(about)}.")
            return True
        is_asked = any(q.answer == "confirmed" and q.about == (about,) for q in self.questions)
        if not is_asked and len(self.questions) < MAX_ERRORS:
            hint = f"give --confirm {shlex.quote(about)} if so; if not, {otherwise}"
            self.questions.append(Question("confirmed", question, hint, (about,)))
        return False

    def report(self, error: InputError) -> None:
        """Record a question or an error, once."""
        if isinstance(error, UnansweredError):
            if error.question not in self.questions and len(self.questions) < MAX_ERRORS:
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
