"""The answers of `read_densities` and of the API, and the error that asks for one."""

from typing import Annotated

from pydantic import Field

from tieline.errors import InputError
from tieline.intake.answers import (
    LONGEST_NAME,
    Answers,
    ComponentAnswer,
    DensityUnit,
    TemperatureUnit,
)
from tieline.intake.densities.data import MAX_COMPONENTS, MolarMass, Strict, Temperature
from tieline.intake.findings import AnswerName
from tieline.intake.temperatures import from_kelvin
from tieline.measurements import Basis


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
    percent: bool | None = None
    confirmed: list[Annotated[str, Field(max_length=1000)]] = Field([], max_length=200)

    def for_the_reader(self) -> Answers:
        """`temperature` is always in K here, whatever the unit of the file's own."""
        given = self.model_dump(exclude={"components"})
        if self.temperature and self.temperature_unit:
            given["temperature"] = from_kelvin(self.temperature, self.temperature_unit)
        names = [ComponentAnswer(name=name.strip()[:LONGEST_NAME]) for name in self.components]
        return Answers(**given, kind="densities", components=tuple(names))


class DensityQuestionError(InputError):
    """`answer` is the field of `DensityAnswers` that settles `question`.

    The message adds how to answer on the command line. `names` are the components concerned.
    """

    def __init__(
        self, answer: AnswerName, question: str, hint: str, names: tuple[str, ...] = ()
    ) -> None:
        super().__init__(f"{question}; {hint}")
        self.answer, self.question, self.hint, self.names = answer, question, hint, names
