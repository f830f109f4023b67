"""The components and temperatures that a fit or a joint fit of stored systems would have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from tieline.binary_data import BinaryData, DataSet
from tieline.errors import InputError
from tieline.measurements import Component
from tieline.regression.blend import blended
from tieline.regression.joint.matching import MOST_DATA_SETS, matched
from tieline.regression.joint.options import JointOptions
from tieline.regression.options import FitOptions
from tieline.store.systems import load_data_set, load_measurements
from tieline.store.workspaces import Workspace
from tieline.web.documents import validated
from tieline.web.pairs.holding import PlacedPair


class PlannedFit(BaseModel):
    """The `options` are those of a fit of one system or, with `joint`, of a joint fit."""

    model_config = ConfigDict(extra="forbid")

    systems: list[str] = Field(min_length=1, max_length=MOST_DATA_SETS)
    joint: bool = False
    options: dict[str, Any] = Field(default_factory=dict)


@dataclass(frozen=True)
class FitSubject:
    """The `data_sets` call the `components` by their names."""

    components: Sequence[Component]
    data_sets: Sequence[DataSet]

    def warning(self, held: PlacedPair) -> str:
        names = {self.components[k].name for k in held.rows}
        own = [data for data in self.data_sets if names <= {*data.names}] or self.data_sets
        every = [t for d in own for t in (d.T if isinstance(d, BinaryData) else d.temperatures)]
        return held.warning((min(every), max(every)))


def subject_of(workspace: Workspace, plan: PlannedFit) -> tuple[FitSubject, FitOptions]:
    if plan.joint:
        joint = validated(plan.options, JointOptions.model_validate)
        found = matched([load_data_set(workspace, each) for each in plan.systems], joint)
        return FitSubject(found.components, found.data_sets), joint.for_a_fit()
    if len(plan.systems) > 1:
        raise InputError("systems: a fit takes only one; set joint for a joint fit")
    options = validated(plan.options, FitOptions.model_validate)
    data = blended(load_measurements(workspace, plan.systems[0]), options.blend)[0]
    return FitSubject(data.components, [data]), options
