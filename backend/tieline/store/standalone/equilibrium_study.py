"""A study on equilibrium problems as a stored job."""

from pydantic import BaseModel, ConfigDict, Field

from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.options import EquilibriumStudyOptions
from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.store.standalone.kind import Kind

MOST_PROBLEMS = 100


class EquilibriumStudyRequest(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    problems: list[EquilibriumProblem] = Field(min_length=1, max_length=MOST_PROBLEMS)
    options: EquilibriumStudyOptions = EquilibriumStudyOptions()


KIND = Kind(
    "equilibrium_study", "equilibrium-studies", EquilibriumStudyRequest, EquilibriumStudyResult
)
