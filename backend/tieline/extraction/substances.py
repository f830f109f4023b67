"""Finding a duty's solute and carrier in each fit, whatever it calls them."""

from tieline.errors import InputError
from tieline.extraction.records import Duty
from tieline.measurements import Component
from tieline.models.parameters import component_index
from tieline.regression.joint.matching import identity_of
from tieline.regression.result import FitResult


def duty_substances(first: FitResult, duty: Duty) -> tuple[Component, Component]:
    """The solute and the carrier: as the duty names them, or else by the first fit's roles."""
    roles, names = _ternary(first).find_roles(), first.components
    assert roles is not None
    solute = roles.solute if duty.solute is None else component_index(names, duty.solute, "solute")
    if duty.carrier is None:
        carrier = roles.solute if solute == roles.carrier else roles.carrier
    else:
        carrier = component_index(names, duty.carrier, "carrier")
    if solute == carrier:
        raise InputError("carrier: choose another component than the solute")
    components = first.measurements().components
    return components[solute], components[carrier]


def places_in(result: FitResult, solute: Component, carrier: Component) -> tuple[int, int, int]:
    """The indices of the solute, the carrier and the solvent."""
    own, places = _ternary(result).measurements().components, []
    for wanted in (solute, carrier):
        matches = [
            k
            for k, one in enumerate(own)
            if k not in places
            and (one.name == wanted.name or identity_of(one) == identity_of(wanted))
        ]
        if not matches:
            raise InputError(
                f"{' + '.join(result.components)} has no {wanted.name}; solvents are compared "
                f"for one duty, here {solute.name} from {carrier.name}"
            )
        places.append(matches[0])
    return places[0], places[1], 3 - sum(places)


def _ternary(result: FitResult) -> FitResult:
    if len(result.components) != 3:
        raise InputError(
            f"{' + '.join(result.components)} is no ternary; solvents are compared by fits of a "
            "solute, a carrier and one solvent"
        )
    return result
