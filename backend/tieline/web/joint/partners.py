"""The stored data sets that are worth fitting together with one."""

from functools import lru_cache

from tieline.measurements import Component
from tieline.regression.joint.matching import identity_of
from tieline.store.systems import System, list_systems
from tieline.store.workspaces import Workspace


@lru_cache(maxsize=4096)
def _identity(name: str) -> str:
    return identity_of(Component(name))


def sharing_a_pair(workspace: Workspace, system: System) -> list[System]:
    return [
        other
        for other in list_systems(workspace)
        if other.id not in (system.id, system.corrected_by)
        and not other.corrected_by
        and len({*map(_identity, system.components)} & {*map(_identity, other.components)}) > 1
    ]
