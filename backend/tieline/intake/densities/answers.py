"""What a density file may leave open, and the error that asks for it."""

from typing import Literal

from pydantic import Field

from tieline.errors import InputError
from tieline.intake.answers import TemperatureUnit
from tieline.intake.densities.data import MAX_COMPONENTS, MolarMass, Strict, Temperature
from tieline.measurements import Basis

DensityUnit = Literal["kg/m3", "g/cm3"]
AnswerName = Literal[
    "unit", "basis", "temperature", "temperature_unit", "components", "molar_masses"
]


class DensityAnswers(Strict):
    """Answers fill gaps. One that contradicts the file is an error."""

    unit: DensityUnit | None = None
    basis: Basis | None = None
    # In K, for a table that states none.
    temperature: Temperature | None = None
    # Of temperatures that the file gives without a unit.
    temperature_unit: TemperatureUnit | None = None
    # None reads every sheet that has densities.
    sheet: str | None = None
    # In the order of the columns; one more than there are columns is found by difference.
    components: list[str] = Field([], max_length=MAX_COMPONENTS)
    # In g/mol, by name.
    molar_masses: dict[str, MolarMass] = Field(default_factory=dict)


class DensityQuestionError(InputError):
    """`answer` is the field of `DensityAnswers` that settles `question`.

    The message adds how to answer on the command line. `names` are the components concerned.
    """

    def __init__(
        self, answer: AnswerName, question: str, hint: str, names: tuple[str, ...] = ()
    ) -> None:
        super().__init__(f"{question}; {hint}")
        self.answer, self.question, self.hint, self.names = answer, question, hint, names
