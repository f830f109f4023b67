"""Which parameters a fit varies, and how its vector of variables stands for them."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tieline.arrays import Array, Indices
from tieline.errors import InputError
from tieline.models.catalogue import MODELS, Model
from tieline.models.parameters import Parameters, ParameterSet
from tieline.models.terms import TERMS, USUAL_TERMS, formula
from tieline.regression.options import LARGEST_ALPHA, FitOptions

Range = tuple[float, float]

# Further out, the exponentials overflow.
WIDEST_BOUND = 100.0
ALPHA_RANGE = (0.05, 0.6)
# The range that Renon and Prausnitz recommend, and that simulators expect.
SIMULATION_ALPHAS = (0.2, 0.47)
Q_RANGE = (-200.0, 200.0)
# In K. Data that span less cannot tell a from b, and closer temperatures count as one.
WIDE_SPAN, SAME_LEVEL = 5.0, 2.0
# A change of 1 in any variable should matter about as much as 1 in NRTL's τ.
ALPHA_UNIT, Q_UNIT = 0.04, 3.0

_NAME = re.compile(
    rf"({'|'.join(TERMS)}|m|tau|alpha)_?([1-9][0-9](?=[_,])|[1-9])[_,]?((?<=[_,])[1-9][0-9]|[1-9])|Q"
)


class Key(NamedTuple):
    """A parameter: the substances of its row and column, and a term, alpha or Q.

    Q belongs to no pair, and has the first substance twice.
    """

    first: str
    second: str
    term: str


@dataclass(frozen=True)
class Variable:
    """One unit of it adds `adds[term]` to each of these terms of the pair."""

    first: str
    second: str
    adds: Mapping[str, float]
    low: float
    high: float


class Dependence(NamedTuple):
    """How the model's table (see `models/table.py`) for some substances follows the variables.

    Variable `own[v]` adds `loads[t, v]` times its value to the coefficients `targets[v]` at
    temperature t; −1 stands for no second one.
    """

    own: Indices
    targets: Indices
    loads: Array


@dataclass
class Variables:
    """The parameters of the substances `names` are `fixed`, plus what the `free` variables add."""

    model: Model
    names: list[str]
    terms: list[str]
    r: list[float] | None = None
    q: list[float] | None = None
    fixed: dict[Key, float] = field(default_factory=dict)
    free: list[Variable] = field(default_factory=list)
    # The coldest and the hottest temperature of each pair that data inform.
    spans: dict[frozenset[str], Range] = field(default_factory=dict)

    @property
    def bounds(self) -> Array:
        return np.array([[v.low for v in self.free], [v.high for v in self.free]])

    def slopes(self) -> dict[Key, Array]:
        """Of each parameter that is varied, in the variables."""
        slopes: dict[Key, Array] = {}
        for v, variable in enumerate(self.free):
            for term, amount in variable.adds.items():
                key = Key(variable.first, variable.second, term)
                slopes.setdefault(key, np.zeros(len(self.free)))[v] = amount
        return slopes

    def label(self, key: Key) -> str:
        """As users write it, such as b12, or b3_12."""
        numbers = [self.names.index(name) + 1 for name in key[:2]]
        return (
            key.term
            if key.term == "Q"
            else key.term + ("_" * (max(numbers) > 9)).join(map(str, numbers))
        )

    def part(
        self, names: set[str], held: Mapping[int, float], order: Sequence[str] = ()
    ) -> "Variables":
        """For some of the substances, with the variables `held` at these values."""
        kept = list(order) or [name for name in self.names if name in names]
        r, q = (sizes and [sizes[self.names.index(n)] for n in kept] for sizes in (self.r, self.q))
        fixed = {key: value for key, value in self.fixed.items() if {*key[:2]} <= names}
        spans = {pair: span for pair, span in self.spans.items() if pair <= names}
        part = Variables(self.model, kept, self.terms, r, q, fixed, [], spans)
        for v, free in enumerate(self.free):
            if v in held:
                part.add((free.first, free.second), free.adds, (held[v], held[v]), 1.0)
            elif {free.first, free.second} <= names:
                part.free.append(free)
        return part

    def decode(self, point: Array) -> ParameterSet:
        index, extras = {name: k for k, name in enumerate(self.names)}, self.model.extras
        values = {name: np.zeros((len(index),) * 2) for name in (*self.terms, "alpha", "Q")}
        varied = [
            (Key(variable.first, variable.second, term), amount * value)
            for variable, value in zip(self.free, point, strict=True)
            for term, amount in variable.adds.items()
        ]
        for (first, second, term), value in (*self.fixed.items(), *varied):
            values[term][index[first], index[second]] += value
            if self._is_mirrored(term):
                values[term][index[second], index[first]] += value
        given: dict[str, Any] = {name: matrix.tolist() for name, matrix in values.items()}
        given |= {"r": self.r, "q": self.q, "Q": given["Q"][0][0]}
        parameters = Parameters(**{name: given[name] for name in (*self.terms, *extras)})
        return ParameterSet(components=self.names, model=self.model.name, parameters=parameters)

    def dependence(self, names: Sequence[str], temperatures: Array) -> Dependence:
        own = [v for v, free in enumerate(self.free) if {free.first, free.second} <= {*names}]
        own = [v for v in own if "Q" not in self.free[v].adds or len(names) == 3]
        size, targets = len(names), np.empty((len(own), 2), dtype=np.int64)
        loads = np.empty((len(temperatures), len(own)))
        for v, variable in enumerate(self.free[v] for v in own):
            term = next(iter(variable.adds))
            i, j = (0 if term == "Q" else names.index(n) for n in (variable.first, variable.second))
            offset = 0 if term in TERMS else size * size
            mirror = offset + j * size + i if self._is_mirrored(term) else -1
            targets[v], loads[:, v] = (
                (offset + i * size + j, mirror),
                _sum(variable.adds, temperatures),
            )
        return Dependence(np.array(own, dtype=np.int64), targets, loads)

    def add(
        self, pair: tuple[str, str], adds: Mapping[str, float], ends: Range, unit: float
    ) -> None:
        """Let `adds`, times a value between the `ends`, be part of the pair's parameters."""
        if ends[0] < ends[1]:
            scaled = {term: unit * amount for term, amount in adds.items()}
            self.free.append(Variable(*pair, scaled, ends[0] / unit, ends[1] / unit))
            return
        for term, amount in adds.items():
            key = Key(*pair, term)
            self.fixed[key] = self.fixed.get(key, 0.0) + amount * ends[0]

    def _is_mirrored(self, term: str) -> bool:
        return term == "alpha" or (term in TERMS and self.model.is_symmetric)


def _sum(adds: Mapping[str, float], temperatures: Array) -> Array:
    parts = [c * TERMS[t].basis(temperatures) if t in TERMS else c for t, c in adds.items()]
    total: Array = np.zeros(len(temperatures)) + sum(parts)
    return total


def variables_of(
    names: list[str],
    temperatures: Array,
    options: FitOptions,
    by_pair: Mapping[frozenset[str], Array] | None = None,
) -> Variables:
    """If pairs have their own temperatures, one without any has only what the user fixed."""
    size, model = len(names), MODELS[options.model]
    if not model.suits(size):
        raise InputError(f"model: {model.size_limit}, and there are {size}")
    if "alpha" not in model.extras and options.alpha != FitOptions().alpha:
        raise InputError(f"alpha: only NRTL has α, and the model is {model.name}")
    bounds = options.bounds or model.bounds
    if max(map(abs, bounds)) > WIDEST_BOUND:
        raise InputError(f"bounds: they apply to a + b/T, and must lie within ±{WIDEST_BOUND:g}")
    terms = [term for term in TERMS if term in (*USUAL_TERMS, *options.terms)]
    held = [found[0] for found in {*map(parameter_named, options.fixed)} if found]
    if any(held.count(term) < size * (size - 1) for term in options.terms):
        _require_levels(temperatures, terms)
    variables = Variables(model, names, terms, options.r, options.q)
    if by_pair is None:
        by_pair = dict.fromkeys(map(frozenset, itertools.combinations(names, 2)), temperatures)
    variables.spans = {pair: (min(own), max(own)) for pair, own in by_pair.items()}
    wishes = _wishes(options, variables)
    for pair in (itertools.combinations if model.is_symmetric else itertools.permutations)(
        names, 2
    ):
        own = {key.term: ends for key, ends in wishes.items() if key[:2] == pair}
        measured = by_pair.get(frozenset(pair), temperatures)
        if frozenset(pair) not in by_pair and "m" not in own:
            own = dict.fromkeys(terms, (0.0, 0.0)) | own
        elif options.terms and len(_levels(measured)) < len(terms) and "m" not in own:
            own = dict.fromkeys(options.terms, (0.0, 0.0)) | own
        _add_interaction(variables, (pair[0], pair[1]), own, bounds, (min(measured), max(measured)))
    if "alpha" in model.extras:
        fitted = SIMULATION_ALPHAS if options.aim == "simulation" else ALPHA_RANGE
        usual = fitted if options.alpha == "fit" else (options.alpha, options.alpha)
        for pair in itertools.combinations(names, 2):
            unless_given = (
                usual if frozenset(pair) in by_pair or usual[0] == usual[1] else (0.3, 0.3)
            )
            variables.add(
                pair, {"alpha": 1}, wishes.get(Key(*pair, "alpha"), unless_given), ALPHA_UNIT
            )
    if "Q" in model.extras and size == 3:
        key = Key(names[0], names[0], "Q")
        variables.add(key[:2], {"Q": 1}, wishes.get(key, Q_RANGE), Q_UNIT)
    for free in variables.free:
        if "Q" not in free.adds and frozenset((free.first, free.second)) not in by_pair:
            raise InputError(f"ranges: no data inform {free.first} + {free.second}; fix its values")
    return variables


def _levels(temperatures: Array) -> list[float]:
    levels = [min(temperatures)]
    for temperature in np.sort(temperatures):
        levels += [temperature] * bool(temperature - levels[-1] >= SAME_LEVEL)
    return levels


def _require_levels(temperatures: Array, terms: list[str]) -> None:
    levels = _levels(temperatures)
    if len(levels) < len(terms) or np.ptp(temperatures) < WIDE_SPAN - 1e-9:
        raise InputError(
            f"terms: {formula(terms)} needs data at {len(terms)} or more temperatures that differ "
            f"by {SAME_LEVEL:g} K and span {WIDE_SPAN:g} K; these have {len(levels)} over "
            f"{np.ptp(temperatures):.3g} K"
        )


def parameter_named(text: str) -> tuple[str, int, int] | None:
    """A user's name for a parameter, such as b12, as its letters, row and column from 0."""
    if not (match := _NAME.fullmatch(text)):
        return None
    return (match[1], int(match[2]) - 1, int(match[3]) - 1) if match[1] else ("Q", 0, 0)


def _wishes(options: FitOptions, variables: Variables) -> dict[Key, Range]:
    """The user's fixed values, as ranges of no width, and ranges. The term m is their sum."""
    model, names, size = variables.model, variables.names, len(variables.names)
    known = {*variables.terms, "m", *model.extras} - ({"Q"} if size == 2 else set())
    known |= {"tau"} if model.symbol == "τ" and not model.is_exponential else set()
    wishes: dict[Key, Range] = {}
    given = [("fixed", text, (value, value)) for text, value in options.fixed.items()]
    given += [("ranges", text, ends) for text, ends in options.ranges.items()]
    for option, text, ends in given:
        place, found = f"{option}: {text}", parameter_named(text)
        if not found:
            raise InputError(f"{place} is no parameter; write it like a12, b12, tau12 or alpha12")
        name, i, j = found
        if name != "Q" and (i == j or max(i, j) >= size):
            raise InputError(f"{place} needs two different component numbers from 1 to {size}")
        if name in TERMS and name not in known:
            raise InputError(f"{place} is no parameter of this fit; add {name} to its terms")
        if name not in known:
            raise InputError(f"{place} is not a parameter of {model.name} for {size} components")
        if name == "alpha" and not 0 < ends[0] <= ends[1] <= LARGEST_ALPHA:
            raise InputError(f"{place} must be above 0 and at most {LARGEST_ALPHA:g}")
        if max(map(abs, ends)) > (widest := TERMS[name].widest if name in TERMS else WIDEST_BOUND):
            raise InputError(f"{place} must lie within ±{widest:,.0f}")
        if name == "alpha" or model.is_symmetric:
            i, j = sorted((i, j))
        if wishes.setdefault(Key(names[i], names[j], name.replace("tau", "m")), ends) != ends:
            raise InputError(f"{place} is given twice, with different values")
    return wishes


def _add_interaction(
    variables: Variables,
    pair: tuple[str, str],
    wishes: dict[str, Range],
    bounds: Range,
    span: Range,
) -> None:
    """The variables behind one m_ij."""
    (cold, hot), unit = span, variables.model.scale
    label, (low, high) = variables.label(Key(*pair, "")), wishes.get("m", bounds)
    wishes = {term: wishes[term] for term in TERMS if term in wishes}
    if low == high:
        if wishes:
            raise InputError(f"fixed: a{label} + b{label}/T is fixed as a whole and also in part")
        return variables.add(pair, {"a": 1}, (low, low), unit)
    a, b = wishes.get("a"), wishes.get("b")
    if hot - cold < WIDE_SPAN - 1e-9 and (a is None or a[0] < a[1]):
        if a and not a[0] <= 0 <= a[1]:
            raise InputError(
                f"ranges: a{label} is 0, because the data span less than {WIDE_SPAN:g} K; "
                f"fix it, or give a range for b{label}"
            )
        a = (0.0, 0.0)
    is_straight = all(wishes.get(t) == (0, 0) for t in variables.terms if t not in USUAL_TERMS)
    if not (is_straight and (a or b)):
        return _add_through_nodes(variables, pair, wishes, (low, high), span)

    # The user's own range for a or b takes the place of `bounds`; the other one is kept to them.
    if b is None:
        assert a is not None
        b = max((low - a[1]) * t for t in span), min((high - a[0]) * t for t in span)
    if a is None:
        a = max(low - b[1] / t for t in span), min(high - b[0] / t for t in span)
    if a[0] > a[1] or b[0] > b[1]:
        raise InputError(
            f"fixed: with this a{label} or b{label}, a + b/T cannot stay within bounds"
        )
    if a[0] + b[0] / hot > WIDEST_BOUND or a[1] + b[1] / hot < -WIDEST_BOUND:
        raise InputError(
            f"fixed: a{label} + b{label}/T is beyond ±{WIDEST_BOUND:g}; a has no unit and b is in K"
        )
    variables.add(pair, {"a": 1}, a, unit)
    return variables.add(pair, {"b": 1}, b, unit * (cold + hot) / 2)


def _add_through_nodes(
    variables: Variables,
    pair: tuple[str, str],
    wishes: dict[str, Range],
    bounds: Range,
    span: Range,
) -> None:
    """Vary m at as many even temperatures as it has free terms.

    These values are nearly independent where the terms are not, and `bounds` stay a box. The free
    terms make up, at those temperatures, for any that the user has fixed or bounded.
    """
    free, unit = [t for t in variables.terms if t not in wishes], variables.model.scale
    nodes = np.linspace(*span, len(free))
    basis = np.array([TERMS[term].basis(nodes) for term in free]).reshape(len(free), len(free))
    inverse = np.linalg.inv(basis)
    for row in inverse:
        variables.add(pair, dict(zip(free, row.tolist(), strict=True)), bounds, unit)
    for term, ends in wishes.items():
        made_up = (-TERMS[term].basis(nodes) @ inverse).tolist()
        adds = {term: 1.0} | dict(zip(free, made_up, strict=True))
        variables.add(pair, adds, ends, unit / np.abs(_sum(adds, np.linspace(*span))).max())
