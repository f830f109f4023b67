"""An equilibrium problem as a stored job."""

from pydantic import BaseModel, ConfigDict

from tieline.calculator.options import EquilibriumOptions
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import EquilibriumResult
from tieline.store.standalone.kind import Kind


class EquilibriumRequest(BaseModel):
    """`problem` is what a problem file holds."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    problem: EquilibriumProblem
    options: EquilibriumOptions = EquilibriumOptions()


KIND = Kind("equilibrium", "equilibria", EquilibriumRequest, EquilibriumResult)
