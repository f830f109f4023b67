"""What can be told of a joint fit before it starts. Quick, and free of compiled code."""

import itertools
from collections.abc import Mapping

import numpy as np

from tieline.binary_data import BinaryData
from tieline.errors import InputError, concerning
from tieline.intake.lookup import with_uniquac_sizes
from tieline.intake.lookup.substances import substances_of
from tieline.models.catalogue import MODELS
from tieline.models.vapour import Antoine, Dippr
from tieline.regression.joint.matching import Matched, temperatures_by_pair
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.vapour import HIGHEST_PRESSURE, volatile
from tieline.regression.preparation import declared_pairs
from tieline.regression.variables import Variables, variables_of


def vetted(matched: Matched, joint: JointOptions) -> Variables:
    """The variables of the fit. Raises `InputError` if it cannot be attempted."""
    options, names = joint.for_a_fit(), matched.names
    has_sizes = "r" in MODELS[options.model].extras
    for name, given in (("r", options.r), ("q", options.q)):
        if given is not None and not (has_sizes and len(given) == len(names)):
            raise InputError(f"{name}: needs the model uniquac, and {len(names)} numbers")
    if has_sizes and not (options.r and options.q):
        with_uniquac_sizes(matched.components)
    _require_vapours(matched, joint)
    declared_pairs(names, options)
    measured = temperatures_by_pair([*itertools.compress(matched.data_sets, matched.weights)])
    variables = variables_of(names, np.concatenate([*measured.values()]), options, measured)
    if not variables.free:
        raise InputError("fixed: every parameter is fixed, so nothing is left to fit")
    return variables


def given_pressures(matched: Matched, joint: JointOptions) -> Mapping[str, Antoine | Dippr]:
    given = {matched.synonyms.get(name, name): e for name, e in joint.vapour_pressures.items()}
    for name in given.keys() - set(matched.names):
        raise InputError(f"vapour_pressures: there is no component “{name}”")
    return given


def missing_pairs(variables: Variables) -> list[tuple[str, str]]:
    """Those that no data inform, and that the user has not given values."""
    held = [key[:2] for key, value in variables.fixed.items() if key.term != "alpha" and value]
    known = {*variables.spans, *map(frozenset, held)}
    return [p for p in itertools.combinations(variables.names, 2) if frozenset(p) not in known]


def _require_vapours(matched: Matched, joint: JointOptions) -> None:
    found = substances_of(matched.components, joint.groups)
    substances, given = (
        dict(zip(matched.names, found, strict=True)),
        given_pressures(matched, joint),
    )
    for label, data in zip(matched.labels, matched.data_sets, strict=True):
        if not isinstance(data, BinaryData) or data.kind != "vle":
            continue
        with concerning(label):
            mixed = [p for p, x in zip(data.values, data.x, strict=True) if 0 < x < 1]
            if mixed and min(mixed) > HIGHEST_PRESSURE:
                raise InputError(
                    f"its pressures, up to {max(data.values):g} kPa, are above "
                    f"{HIGHEST_PRESSURE:g} kPa, where our vapour model no longer holds"
                )
            for one in data.components:
                volatile(one, substances[one.name], given).pressures(np.array(data.T))
