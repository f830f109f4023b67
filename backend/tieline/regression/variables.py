"""Which parameters a fit varies, and how its vector of variables stands for them."""

import itertools
import re
from dataclasses import dataclass, field

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.measurements import Measurements
from tieline.models.parameters import ModelName, Parameters, ParameterSet
from tieline.regression.options import LARGEST_ALPHA, FitOptions

Range = tuple[float, float]

DEFAULT_BOUNDS: dict[ModelName, Range] = {
    "nrtl": (-5.0, 20.0),
    "uniquac": (-8.0, 4.0),
    "margules2": (-50.0, 50.0),
    "margules3": (-50.0, 50.0),
}
# Further out, the exponentials overflow.
WIDEST_BOUND = 100.0
# a and b/T may be larger than their sum, but not so large that it is lost in rounding.
WIDEST_VALUES = {"a": 1e3, "b": 1e6}
ALPHA_RANGE = (0.05, 0.6)
Q_RANGE = (-200.0, 200.0)
# Data that span less, in K, cannot tell a from b.
WIDE_SPAN = 5.0
# A change of 1 in any variable should matter about as much as 1 in NRTL's τ.
ALPHA_UNIT = 0.04
M_UNITS: dict[ModelName, float] = {"nrtl": 1.0, "uniquac": 0.35, "margules2": 1.0, "margules3": 1.5}
Q_UNIT = 3.0

_NAME = re.compile(r"(a|b|m|tau|alpha)_?([1-9])[_,]?([1-9])|Q")


@dataclass(frozen=True)
class Variable:
    """One unit of it adds `adds[name]` to each named parameter of row i, column j."""

    i: int
    j: int
    adds: dict[str, float]
    low: float
    high: float
    mirrored: bool = False


@dataclass
class Layout:
    """`base` holds the fixed part of the parameters a, b, alpha and Q (in [0, 0]), as matrices."""

    model: ModelName
    names: list[str]
    base: dict[str, Array]
    variables: list[Variable] = field(default_factory=list)
    r: list[float] | None = None
    q: list[float] | None = None

    @property
    def bounds(self) -> Array:
        return np.array([[v.low for v in self.variables], [v.high for v in self.variables]])

    def decode(self, point: Array) -> ParameterSet:
        values = {name: matrix.copy() for name, matrix in self.base.items()}
        for variable, value in zip(self.variables, point, strict=True):
            for name, amount in variable.adds.items():
                values[name][variable.i, variable.j] += amount * value
                if variable.mirrored:
                    values[name][variable.j, variable.i] += amount * value
        parameters = Parameters(
            a=values["a"].tolist(),
            b=values["b"].tolist(),
            alpha=values["alpha"].tolist() if self.model == "nrtl" else None,
            r=self.r,
            q=self.q,
            Q=float(values["Q"][0, 0]) if self.model == "margules3" else None,
        )
        return ParameterSet(components=self.names, model=self.model, parameters=parameters)


def lay_out(measurements: Measurements, options: FitOptions) -> Layout:
    size, model = len(measurements.components), options.model
    if model == "margules3" and size > 3:
        raise InputError(f"model: margules3 is for two or three components, and there are {size}")
    if model != "nrtl" and options.alpha != FitOptions().alpha:
        raise InputError(f"alpha: only NRTL has α, and the model is {model}")
    bounds = options.bounds or DEFAULT_BOUNDS[model]
    if max(map(abs, bounds)) > WIDEST_BOUND:
        raise InputError(f"bounds: they apply to a + b/T, and must lie within ±{WIDEST_BOUND:g}")
    wishes = _wishes(options, size)
    base = {name: np.zeros((size, size)) for name in ("a", "b", "alpha", "Q")}
    layout = Layout(model, measurements.names, base, r=options.r, q=options.q)
    span = float(measurements.temperatures.min()), float(measurements.temperatures.max())
    for i, j in itertools.permutations(range(size), 2):
        if model != "margules2" or i < j:
            own = {name: wishes[name, i, j] for name in "abm" if (name, i, j) in wishes}
            _add_interaction(layout, i, j, own, bounds, span)
    if model == "nrtl":
        usual = ALPHA_RANGE if options.alpha == "fit" else (options.alpha, options.alpha)
        for i, j in itertools.combinations(range(size), 2):
            _add(layout, "alpha", i, j, wishes.get(("alpha", i, j), usual), ALPHA_UNIT)
    if model == "margules3" and size == 3:
        _add(layout, "Q", 0, 0, wishes.get(("Q", 0, 0), Q_RANGE), Q_UNIT)
    return layout


def _wishes(options: FitOptions, size: int) -> dict[tuple[str, int, int], Range]:
    """The user's fixed values, as ranges of no width, and ranges."""
    wishes: dict[tuple[str, int, int], Range] = {}
    given = [("fixed", text, (value, value)) for text, value in options.fixed.items()]
    given += [("ranges", text, ends) for text, ends in options.ranges.items()]
    for option, text, ends in given:
        place, match = f"{option}: {text}", _NAME.fullmatch(text)
        if not match:
            raise InputError(f"{place} is no parameter; write it like a12, b12, tau12 or alpha12")
        name, i, j = (match[1], int(match[2]) - 1, int(match[3]) - 1) if match[1] else ("Q", 0, 0)
        if name != "Q" and (i == j or max(i, j) >= size):
            raise InputError(f"{place} needs two different component numbers from 1 to {size}")
        owner = {"tau": "nrtl", "alpha": "nrtl", "Q": "margules3"}.get(name, options.model)
        if owner != options.model or (name == "Q" and size == 2):
            raise InputError(f"{place} is not a parameter of {options.model} for {size} components")
        if name == "alpha" and not 0 < ends[0] <= ends[1] <= LARGEST_ALPHA:
            raise InputError(f"{place} must be above 0 and at most {LARGEST_ALPHA:g}")
        if max(map(abs, ends)) > (widest := WIDEST_VALUES.get(name, WIDEST_BOUND)):
            raise InputError(f"{place} must lie within ±{widest:,.0f}")
        if name == "alpha" or options.model == "margules2":
            i, j = sorted((i, j))
        if wishes.setdefault(("m" if name == "tau" else name, i, j), ends) != ends:
            raise InputError(f"{place} is given twice, with different values")
    return wishes


def _add(layout: Layout, name: str, i: int, j: int, ends: Range, unit: float) -> None:
    mirrored = name == "alpha" or layout.model == "margules2"
    if ends[0] < ends[1]:
        layout.variables.append(
            Variable(i, j, {name: unit}, ends[0] / unit, ends[1] / unit, mirrored)
        )
        return
    layout.base[name][i, j] = ends[0]
    if mirrored:
        layout.base[name][j, i] = ends[0]


def _add_interaction(
    layout: Layout, i: int, j: int, wishes: dict[str, Range], bounds: Range, span: Range
) -> None:
    """The variables behind m_ij = a_ij + b_ij / T."""
    cold, hot = span
    unit, pair, wide = M_UNITS[layout.model], f"{i + 1}{j + 1}", hot - cold >= WIDE_SPAN - 1e-9
    a, b, (low, high) = wishes.get("a"), wishes.get("b"), wishes.get("m", bounds)
    if low == high:
        if a or b:
            raise InputError(f"fixed: a{pair} + b{pair}/T is fixed as a whole and also in part")
        a, b = (low, low), (0.0, 0.0)
    if not wide and (a is None or a[0] < a[1]):
        if a and not a[0] <= 0 <= a[1]:
            raise InputError(
                f"ranges: a{pair} is 0, because the data span less than {WIDE_SPAN:g} K; "
                f"fix it, or give a range for b{pair}"
            )
        a = (0.0, 0.0)

    if a is None and b is None:
        # m at the two extreme temperatures: nearly independent, and `bounds` stay a box.
        for near, far in ((cold, hot), (hot, cold)):
            slope = unit / (1 / near - 1 / far)
            adds = {"a": -slope / far, "b": slope}
            mirrored = layout.model == "margules2"
            layout.variables.append(Variable(i, j, adds, low / unit, high / unit, mirrored))
        return
    # The user's own range for a or b takes the place of `bounds`; the other one is kept to them.
    if b is None:
        assert a is not None
        b = max((low - a[1]) * t for t in span), min((high - a[0]) * t for t in span)
    if a is None:
        a = max(low - b[1] / t for t in span), min(high - b[0] / t for t in span)
    if a[0] > a[1] or b[0] > b[1]:
        raise InputError(f"fixed: with this a{pair} or b{pair}, a + b/T cannot stay within bounds")
    if a[0] + b[0] / hot > WIDEST_BOUND or a[1] + b[1] / hot < -WIDEST_BOUND:
        raise InputError(
            f"fixed: a{pair} + b{pair}/T is beyond ±{WIDEST_BOUND:g}; a has no unit and b is in K"
        )
    _add(layout, "a", i, j, a, unit)
    _add(layout, "b", i, j, b, unit * (cold + hot) / 2)
