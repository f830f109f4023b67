"""Saved pairs among the components of a fit, and the options that hold them there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from tieline.errors import InputError
from tieline.measurements import Component
from tieline.models.catalogue import MODELS
from tieline.models.terms import TERMS, USUAL_TERMS
from tieline.regression.joint.matching import identity_of
from tieline.regression.options import FitOptions
from tieline.regression.variables import parameter_named
from tieline.report.figures.labels import temperature_span
from tieline.store.pairs import SavedPair
from tieline.web.pairs.sources import usual_size

# In K. Data this near a pair's range lie within it.
NEAR = 1.0
# Relative. Tables round r and q to four or five digits.
SAME_SIZE = 1e-4

Span = tuple[float, float]


@dataclass(frozen=True)
class PlacedPair:
    """The pair's first and second substance are the components at these `rows`."""

    pair: SavedPair
    rows: tuple[int, int]

    @property
    def key(self) -> tuple[int, int]:
        return min(self.rows), max(self.rows)

    def cells(self, name: str) -> dict[tuple[int, int], float]:
        """Of a term or of α, by row and column among the components."""
        (i, j), matrix = self.rows, self.pair.parameters.matrices.get(name)
        return {(i, j): matrix[0][1] if matrix else 0.0, (j, i): matrix[1][0] if matrix else 0.0}

    def warning(self, data: Span) -> str:
        low, high = self.pair.temperatures
        if data[0] >= low - NEAR and data[1] <= high + NEAR:
            return ""
        return (
            f"The data, at {temperature_span(data)}, reach outside the range of {self.pair.title}, "
            f"{temperature_span((low, high))}."
        )


def placed(pairs: Sequence[SavedPair], components: Sequence[Component]) -> list[PlacedPair]:
    """Those that match two of the components. Components that look alike match nothing."""
    found = [identity_of(component) for component in components] if pairs else []
    rows = {identity: k for k, identity in enumerate(found) if found.count(identity) == 1}
    among = [
        PlacedPair(pair, (rows[first], rows[second]))
        for pair in pairs
        for first, second in [pair.identities]
        if first in rows and second in rows
    ]
    return sorted(among, key=lambda each: each.key)


def offers(pairs: Sequence[SavedPair], components: Sequence[Component]) -> list[PlacedPair]:
    """To hold the only pair of a binary would leave nothing to fit."""
    return placed(pairs, components) if len(components) > 2 else []


def terms_of(chosen: Sequence[PlacedPair]) -> list[str]:
    return [
        term
        for term in TERMS
        if term in USUAL_TERMS or any(any(each.cells(term).values()) for each in chosen)
    ]


def agreed_sizes(
    name: str, chosen: Sequence[PlacedPair], components: Sequence[Component]
) -> list[float]:
    """Each component's r or q. A pair's values mean nothing with other sizes than its own."""
    known = {
        k: (size, "this fit") for k, one in enumerate(components) if (size := getattr(one, name))
    }
    for each in chosen:
        for k, size in zip(each.rows, getattr(each.pair.parameters, name), strict=True):
            whose = f"the saved pair {each.pair.title}"
            if k in known and not math.isclose(known[k][0], size, rel_tol=SAME_SIZE):
                raise InputError(
                    f"{name} of {components[k].name} is {known[k][0]:g} in {known[k][1]} and "
                    f"{size:g} in {whose}; UNIQUAC's parameters hold only with their own r and q"
                )
            known[k] = size, whose
    return [known[k][0] if k in known else usual_size(c, name) for k, c in enumerate(components)]


def to_hold(
    pairs: Sequence[SavedPair], components: Sequence[Component], model: str
) -> list[PlacedPair]:
    chosen = placed(pairs, components)
    for pair in pairs:
        own = [each.key for each in chosen if each.pair is pair]
        if pair.model != model:
            raise InputError(f"pairs: {pair.title} is for {pair.model}, and the model is {model}")
        if not own:
            raise InputError(f"pairs: {pair.title} are not two of this fit's components")
        if sum(each.key in own for each in chosen) > 1:
            raise InputError(f"pairs: {pair.title} is given twice; hold one of them")
    return chosen


def holding(
    chosen: Sequence[PlacedPair], components: Sequence[Component], options: FitOptions
) -> dict[str, Any]:
    """The options that change: `fixed` and `terms`, and UNIQUAC's `r` and `q`."""
    extras, size = MODELS[options.model].extras, len(components)
    terms = [term for term in TERMS if term in (*terms_of(chosen), *options.terms)]
    held: dict[tuple[str, int, int], float] = {}
    for each in chosen:
        for name in (*terms, *({"alpha"} & {*extras})):
            held |= {(name, *cell): value for cell, value in each.cells(name).items()}
    fixed, keys = {}, {each.key: each.pair.title for each in chosen}
    for text in (*options.fixed, *options.ranges):
        found = parameter_named(text)
        if found and (title := keys.get((min(found[1:]), max(found[1:])))):
            if not math.isclose(options.fixed.get(text, math.nan), held.get(found, math.nan)):
                raise InputError(f"{text} is set in the options and by the held pair {title}")
        elif text in options.fixed:
            fixed[text] = options.fixed[text]
    # A term that only a held pair needs is not for the others to fit.
    for term in [term for term in terms if term not in (*USUAL_TERMS, *options.terms)]:
        held = {(term, *cell): 0.0 for cell in permutations(range(size), 2)} | held
    for (name, i, j), value in sorted(held.items()):
        if name != "alpha" or i < j:
            fixed[f"{name}{i + 1}{'_' * (max(i, j) > 8)}{j + 1}"] = value
    changed: dict[str, Any] = {"fixed": fixed, "terms": terms[len(USUAL_TERMS) :]}
    for name in ("r", "q") if "r" in extras else ():
        typed = getattr(options, name) or [getattr(one, name) for one in components]
        if len(typed) != size:
            raise InputError(f"{name}: needs {size} numbers")
        sized = [
            Component(one.name, cas=one.cas, **{name: own})
            for one, own in zip(components, typed, strict=True)
        ]
        changed[name] = agreed_sizes(name, chosen, sized)
    return changed
