"""Which names in several data sets stand for one substance. Quick, and free of compiled code."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tieline.arrays import Array
from tieline.binary_data import KIND_TITLES, BinaryData, DataSet, kind_of
from tieline.errors import InputError
from tieline.intake.lookup.blends import identify_component
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.measurements import Component, Measurements
from tieline.regression.joint.options import JointOptions
from tieline.wording import listed

MOST_DATA_SETS, MOST_COMPONENTS, MOST_POINTS = 60, 20, 5000
SAME_MOLAR_MASS = 0.01
# In K, either side. An excess enthalpy at one temperature tells a from b.
ENTHALPY_REACH = 10.0


@dataclass(frozen=True)
class Matched:
    """The data sets, with one name for each of the `components`. `synonyms` are the others."""

    data_sets: list[DataSet]
    labels: list[str]
    components: list[Component]
    synonyms: dict[str, str]
    weights: list[float]

    @property
    def names(self) -> list[str]:
        return [component.name for component in self.components]


def matched(
    data_sets: Sequence[DataSet], options: JointOptions, labels: Sequence[str] | None = None
) -> Matched:
    """Raises `InputError` past the limits, or if the data sets do not hang together."""
    if not 1 <= len(data_sets) <= MOST_DATA_SETS:
        raise InputError(f"a joint fit takes 1 to {MOST_DATA_SETS} data sets, not {len(data_sets)}")
    if (points := sum(map(len, data_sets))) > MOST_POINTS:
        raise InputError(
            f"a joint fit takes at most {MOST_POINTS:,} points, and these have {points:,}"
        )
    weights = [1.0] * len(data_sets) if options.weights is None else options.weights
    if len(weights) != len(data_sets):
        raise InputError(f"weights: {len(weights)} given for {len(data_sets)} data sets")
    if not max(weights) > 0:
        raise InputError("weights: all are zero, so nothing is left to fit")
    labels = list(labels or (_label(number, data) for number, data in enumerate(data_sets, 1)))
    chosen = _chosen(data_sets, options)
    components = list(dict.fromkeys(chosen[c.name] for data in data_sets for c in data.components))
    if len(components) > MOST_COMPONENTS:
        raise InputError(
            f"a joint fit takes at most {MOST_COMPONENTS} components, not {len(components)}"
        )
    renamed: list[DataSet] = []
    for label, data in zip(labels, data_sets, strict=True):
        own = tuple(chosen[name] for name in data.names)
        if len(set(own)) < len(own):
            raise InputError(
                f"{label}: two of {listed(data.names)} are taken for one substance; name one of "
                "them in the option distinct"
            )
        renamed.append(
            data.model_copy(update={"components": own})
            if isinstance(data, BinaryData)
            else replace(data, components=own)
        )
    _require_connected(renamed, labels)
    synonyms = {name: one.name for name, one in chosen.items() if name != one.name}
    return Matched(renamed, labels, components, synonyms, [*weights])


def _label(number: int, data: DataSet) -> str:
    return f"set {number} ({KIND_TITLES[kind_of(data)]} of {' + '.join(data.names)})"


def identity_of(component: Component) -> str:
    """The same for all the names of a substance that the look-up knows."""
    try:
        return identify_component(component).cas or component.name.strip().casefold()
    except UnknownCompoundError:
        return component.cas or component.name.strip().casefold()


def _chosen(data_sets: Sequence[DataSet], options: JointOptions) -> dict[str, Component]:
    """For each name, its substance: under the name that tie lines give it, with all constants."""
    ranked = sorted(
        ((isinstance(data, BinaryData), c) for data in data_sets for c in data.components),
        key=lambda entry: (entry[0], entry[1].name, entry[1].cas is None, repr(entry[1])),
    )
    every, identities = [component for _, component in ranked], dict[str, str]()
    for one in every:
        identities.setdefault(
            one.name, f"name {one.name}" if one.name in options.distinct else identity_of(one)
        )
    for option, names in (
        ("distinct", options.distinct),
        *(("same", pair) for pair in options.same),
    ):
        for name in set(names) - identities.keys():
            raise InputError(f"{option}: no data set has a component “{name}”")
    for first, second in options.same:
        old, new = identities[second], identities[first]
        identities = {name: new if own == old else own for name, own in identities.items()}
    chosen = {}
    for name, identity in identities.items():
        alike = [one for one in every if identities[one.name] == identity]
        masses = [one.molar_mass for one in alike if one.molar_mass]
        if masses and max(masses) > (1 + SAME_MOLAR_MASS) * min(masses):
            raise InputError(
                f"“{name}” has the molar mass {min(masses):g} in one data set and {max(masses):g} "
                "in another; correct one, or give different substances different names"
            )
        constants = {
            key: next((getattr(one, key) for one in alike if getattr(one, key)), None)
            for key in ("molar_mass", "r", "q", "cas")
        }
        chosen[name] = Component(alike[0].name, **constants)
    return chosen


def _require_connected(data_sets: Sequence[DataSet], labels: Sequence[str]) -> None:
    reached = set(data_sets[0].names)
    for _ in data_sets:
        reached.update(name for data in data_sets if reached & {*data.names} for name in data.names)
    if apart := [
        label for label, data in zip(labels, data_sets, strict=True) if not reached & {*data.names}
    ]:
        raise InputError(
            f"{listed(apart)}: no substance in common with {labels[0]}, so nothing is shared. "
            "Fit them apart or, if two names mean one substance, give them in the option same"
        )


def temperatures_by_pair(data_sets: Sequence[DataSet]) -> dict[frozenset[str], Array]:
    found: dict[frozenset[str], list[float]] = {}
    for data in data_sets:
        temperatures = np.array(data.T) if isinstance(data, BinaryData) else data.temperatures
        if isinstance(data, BinaryData) and data.kind == "excess-enthalpy":
            temperatures = np.add.outer(temperatures, [-ENTHALPY_REACH, 0, ENTHALPY_REACH]).ravel()
        for pair in itertools.combinations(data.names, 2):
            found.setdefault(frozenset(pair), []).extend(temperatures)
    return {pair: np.unique(temperatures) for pair, temperatures in found.items()}


def in_order_of_names(data: DataSet) -> DataSet:
    """So that the order in which a file lists its components does not reach the search."""
    order = sorted(range(len(data.names)), key=data.names.__getitem__)
    if isinstance(data, BinaryData):
        return data.swapped() if order[0] else data
    return Measurements(
        tuple(data.components[k] for k in order), data.temperatures, data.compositions[:, :, order]
    )
