"""A density fit as a stored job."""

from pydantic import BaseModel, ConfigDict

from tieline.density.options import DensityOptions
from tieline.density.result import DensityResult
from tieline.intake.densities.data import DensityData
from tieline.store.standalone.kind import Kind


class DensityRequest(BaseModel):
    """`compare` also fits the other models, for the result's `comparison`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    data: DensityData
    options: DensityOptions = DensityOptions()
    compare: bool = False


KIND = Kind("density", "densities", DensityRequest, DensityResult)
