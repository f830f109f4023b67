"""A mixture that may be in either of two states. Each phase takes the one of lower Gibbs energy."""

from typing import NamedTuple

from tieline.arrays import Array
from tieline.compiled import inner
from tieline.models.mixture import Mixture, excess

ABSENT = -1


class Fluid(NamedTuple):
    """Both states measure activities from the same pure components."""

    liquid: Mixture
    vapour: Mixture


def only(mixture: Mixture) -> Fluid:
    return Fluid(mixture, Mixture(ABSENT, mixture.table))


def states(fluid: Fluid) -> tuple[Mixture, ...]:
    return (fluid.liquid,) if fluid.vapour.kind == ABSENT else fluid


@inner
def is_vapour(fluid: Fluid, x: Array) -> bool:
    return fluid.vapour.kind != ABSENT and excess(fluid.vapour, x) < excess(fluid.liquid, x)
