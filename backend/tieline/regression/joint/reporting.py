"""From the answer of a joint fit to its result: each data set against it, and what is doubtful."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from tieline.arrays import Array
from tieline.binary_data import kind_of
from tieline.errors import ConvergenceError, InputError
from tieline.models.parameters import ParameterSet, restricted
from tieline.regression.blocks import TieLines
from tieline.regression.joint.gaps import offered, with_offers
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.points import EXPECTED, FRACTION_ERROR, MEASURES, BinaryPoints
from tieline.regression.joint.result import CLOSE, DataSetFit, JointResult
from tieline.regression.joint.setup import JointSetup
from tieline.regression.options import FitOptions
from tieline.regression.problem import Problem
from tieline.regression.result import FitResult
from tieline.regression.result_building import judged_result
from tieline.regression.search import search
from tieline.regression.soundness import judge
from tieline.regression.trust.binaries import gamma_factors, middle_temperature
from tieline.regression.trust.doubts import outranked
from tieline.regression.trust.estimates import estimate_warnings, estimates
from tieline.regression.trust.linear import Covariance, covariance_of
from tieline.regression.trust.records import BinaryReport, rounded
from tieline.regression.variables import WIDE_SPAN
from tieline.wording import listed

# A set suffers from sharing if it deviates this many times as much as alone, and than expected.
SUFFERS = 2.0
# Another set's own fit contradicts it if that misses it this many times as much as its own does.
CONTRADICTS = 3.0
ALONE = {"population": 20, "iterations": 1, "aim": "closest"}


@dataclass(frozen=True)
class _Entry:
    """`own` are the parameters of a fit to this data set alone."""

    block: TieLines | BinaryPoints
    fit: DataSetFit
    own: ParameterSet | None


def joint_result(
    setup: JointSetup, options: JointOptions, problem: Problem, point: Array
) -> JointResult:
    components, covariance = setup.matched.components, covariance_of(problem, point)
    fitted = restricted(problem.variables.decode(point), setup.matched.names)
    offers = offered(setup, problem)
    filled = offers if options.missing == "estimate" else []
    parameters = with_offers(fitted, filled)
    reviewer = _Reviewer(setup, problem, point, parameters, covariance)
    entries = [reviewer.entry(position) for position in range(len(setup.matched.data_sets))]
    data_sets = _with_measured_binaries([entry.fit for entry in entries])
    counted = [(e.block, fit) for e, fit in zip(entries, data_sets, strict=True) if fit.weight]
    faults = [
        f"{fit.name}: {fault}"
        for block, fit in counted
        for fault in _faults(block, fit, parameters)
    ]
    lines = [fit for _, fit in counted if fit.tie_lines]
    squares = [fit.deviation**2 for fit in lines], [fit.points for fit in lines]
    found = estimates(problem, point, covariance, setup.variables)[0] if covariance else []
    pairs = list(_contradictions(entries))
    masses = [component.molar_mass for component in components if component.molar_mass]
    return JointResult(
        **dict(parameters),
        sound=not faults,
        faults=faults,
        seconds=0.0,
        data_sets=data_sets,
        missing_pairs=setup.missing,
        estimated_pairs=[(each.components[0], each.components[1]) for each in filled],
        offers=offers,
        rmsd=np.sqrt(np.average(squares[0], weights=squares[1])) if lines else None,
        aim=options.aim,
        estimates=found,
        binaries=_binaries([fit for _, fit in counted]),
        contradictions=pairs,
        synonyms=setup.matched.synonyms,
        vapour_pressures=[each.record() for each in setup.volatiles.values()],
        molar_masses=masses if len(masses) == len(components) else None,
        cas_numbers=[component.cas for component in components],
        notes=setup.notes,
        warnings=[*_warnings(setup, entries, pairs, filled, offers), *estimate_warnings(found)]
        + ([] if covariance else ["There are no standard errors: the data are too few for them."]),
        options=options.model_copy(update={"r": setup.options.r, "q": setup.options.q}),
        version=version("tieline"),
    )


class _Reviewer:
    def __init__(
        self,
        setup: JointSetup,
        problem: Problem,
        point: Array,
        parameters: ParameterSet,
        covariance: Covariance | None,
    ) -> None:
        self.setup, self.problem, self.point, self.parameters = setup, problem, point, parameters
        self._factors = cache(
            lambda t: gamma_factors(problem.variables, point, covariance, t, True)
        )

    def entry(self, position: int) -> _Entry:
        matched, block = self.setup.matched, self.setup.block(position, is_sorted=False)
        data, parameters = matched.data_sets[position], restricted(self.parameters, block.names)
        self.problem.tracker.heartbeat()
        own = parameters if len(matched.data_sets) == 1 else self._alone(block)
        details: dict[str, Any]
        if isinstance(block, BinaryPoints):
            binary, temperatures = block.fit(parameters), block.at
            details = {
                "binary": binary,
                "measure": MEASURES[block.data.kind],
                "deviation": block.deviation(np.array(binary.calculated)),
                "expected": EXPECTED[block.data.kind],
                "remarks": block.warnings + block.remarks,
            }
        else:
            result, temperatures = self._tie_lines(block, parameters), block.temperatures
            details = {"tie_lines": result, "measure": "mole fraction"}
            details |= {"deviation": result.rmsd, "expected": FRACTION_ERROR}
        alone = _deviation(block, own) if own else None
        fit = DataSetFit(
            kind=kind_of(data),
            name=matched.labels[position],
            components=block.names,
            source=data.source,
            points=len(data),
            temperatures=(temperatures.min(), temperatures.max()),
            weight=matched.weights[position],
            alone=None if alone is None else min(alone, details["deviation"]),
            **details,
        )
        return _Entry(block, fit, own)

    def _tie_lines(self, block: TieLines, parameters: ParameterSet) -> FitResult:
        data, heartbeat = block.measurements, self.problem.tracker.heartbeat
        declared = [
            [(i + 1, j + 1) for (i, j), s in block.declared.items() if s == splits]
            for splits in (False, True)
        ]
        options = FitOptions(
            aim=self.setup.options.aim,
            model=parameters.model,
            initial=parameters.parameters,
            miscible=declared[0] if len(block.names) > 2 else [],
            partly_miscible=declared[1],
        )
        order = [self.problem.names.index(name) for name in block.names]
        factors = self._factors(middle_temperature(data.temperatures))[np.ix_(order, order)]
        substances = [self.setup.substances[name] for name in block.names]
        judgement = judge(data, parameters, block.declared, heartbeat)
        result = judged_result(data, parameters, judgement, options, substances, factors, heartbeat)
        return result.model_copy(update={"aim": options.aim, "notes": ["Part of a joint fit."]})

    def _alone(self, block: TieLines | BinaryPoints) -> ParameterSet | None:
        """A brief search, from the joint answer and from a few other starts."""
        problem, names = self.problem, set(block.names)
        variables, options = (
            problem.variables.part(names, {}),
            problem.options.model_copy(update=ALONE),
        )
        if not variables.free:
            return None
        own = [v for v, free in enumerate(problem.variables.free) if free in variables.free]
        with Problem([block], options, problem.tracker, problem.threads, variables) as alone:
            found = search(alone, np.random.default_rng(1), self.point[None, own], wary=False)
        return restricted(variables.decode(found.points[0]), block.names) if len(found) else None


def _deviation(block: TieLines | BinaryPoints, parameters: ParameterSet) -> float | None:
    """None if the parameters are too extreme to tell."""
    parameters = restricted(parameters, block.names)
    try:
        if isinstance(block, BinaryPoints):
            return block.deviation(block.calculated(parameters)[0])
        return judge(block.measurements, parameters, {}).rmsd
    except (InputError, ConvergenceError):
        return None


def _faults(block: TieLines | BinaryPoints, fit: DataSetFit, parameters: ParameterSet) -> list[str]:
    return (
        fit.tie_lines.faults if fit.tie_lines else block.faults(restricted(parameters, block.names))
    )


def _suffers(fit: DataSetFit) -> bool:
    return fit.alone is not None and fit.deviation > max(SUFFERS * fit.alone, CLOSE * fit.expected)


def _noticeable(fit: DataSetFit) -> float:
    """Tie lines are often fitted far more closely than is expected of them."""
    return fit.expected / 2 if fit.tie_lines else fit.expected


def _contradictions(entries: list[_Entry]) -> Iterator[tuple[int, int]]:
    """Of one kind, substances and temperature, where neither's own fit suits the other."""

    def is_missed(entry: _Entry, other: _Entry) -> bool:
        across = other.own and _deviation(entry.block, other.own)
        floor = entry.fit.expected / CONTRADICTS
        return bool(across and across > CONTRADICTS * max(entry.fit.alone or np.inf, floor))

    for (i, one), (j, other) in itertools.combinations(enumerate(entries), 2):
        (low, high), (other_low, other_high) = one.fit.temperatures, other.fit.temperatures
        is_alike = one.fit.kind == other.fit.kind and {*one.fit.components} == {
            *other.fit.components
        }
        if is_alike and max(low, other_low) - min(high, other_high) < WIDE_SPAN:
            # Where the joint fit suits both, they only cover different compositions.
            is_strained = any(
                e.fit.deviation > max(SUFFERS**0.5 * (e.fit.alone or np.inf), _noticeable(e.fit))
                for e in (one, other)
            )
            if is_strained and is_missed(one, other) and is_missed(other, one):
                yield i, j


def _plain(deviation: float, fit: DataSetFit) -> str:
    return rounded(deviation, 2) if deviation > fit.expected / 100 else "almost nothing"


def _warnings(
    setup: JointSetup,
    entries: list[_Entry],
    contradictions: list[tuple[int, int]],
    filled: list[ParameterSet],
    offers: list[ParameterSet],
) -> Iterator[str]:
    """The most important first."""
    fits = [entry.fit for entry in entries]
    for i, j in contradictions:
        yield (
            f"{fits[i].name} and {fits[j].name} contradict each other: a fit to either misses the "
            "other. These parameters are a compromise; decide which to believe."
        )
    estimated = [tuple(each.components) for each in filled]
    if zeros := [" + ".join(pair) for pair in setup.missing if pair not in estimated]:
        offer = " Modified UNIFAC can estimate them, on request." if offers and not filled else ""
        yield f"No data inform {listed(zeros)}. Their zeros are no parameters.{offer}"
    if estimated:
        pairs = listed([" + ".join(pair) for pair in estimated])
        yield f"No data inform {pairs}: these are estimates from modified UNIFAC."
    named = {position for pair in contradictions for position in pair}
    for position, entry in enumerate(entries):
        fit = entry.fit
        if isinstance(entry.block, BinaryPoints):
            yield from (f"{fit.name}: {warning}" for warning in entry.block.warnings)
        if fit.binary and (test := fit.binary.consistency) and not test.is_passed:
            yield (
                f"{fit.name} fails the point test of consistency: its vapour is "
                f"{test.mean_y_miss:.3f} from what its pressures imply."
            )
        if not fit.weight and (fit.match == "poor" or (fit.tie_lines and not fit.tie_lines.sound)):
            yield f"{fit.name}, which only checks the fit, is not matched."
        elif fit.weight and _suffers(fit) and position not in named:
            rivals = [
                o.name
                for o in fits
                if o is not fit and o.weight and len({*o.components} & {*fit.components}) > 1
            ]
            yield (
                f"{fit.name} deviates by {_plain(fit.deviation, fit)} in {fit.measure}, and alone "
                f"by {_plain(fit.alone or 0, fit)}."
                + (f" It shares a pair with {listed(rivals)}." if rivals else "")
            )
    if acids := [each.name for each in setup.volatiles.values() if each.dimers]:
        yield (
            f"The fit allows for the dimers of {listed(acids)} in the vapour. Choose a vapour "
            "model with association in your simulator too, such as Hayden-O’Connell."
        )


def _with_measured_binaries(fits: list[DataSetFit]) -> list[DataSetFit]:
    """A pair's own data outrank the estimate, for the fit and against it."""

    def reviewed(report: BinaryReport) -> BinaryReport:
        own = [fit for fit in fits if fit.binary and {*fit.components} == {*report.components}]
        if is_measured := any(fit.kind == "vle" and fit.match != "poor" for fit in own):
            report = outranked(report, "its vapour-liquid data")
        missed = [f"The model misses {fit.name}." for fit in own if fit.match == "poor"]
        return report.model_copy(
            update={"doubts": missed + report.doubts, "is_boiling_measured": is_measured}
        )

    return [
        fit.model_copy(
            update={
                "tie_lines": result.model_copy(
                    update={"binaries": [*map(reviewed, result.binaries)]}
                )
            }
        )
        if (result := fit.tie_lines)
        else fit
        for fit in fits
    ]


def _binaries(fits: list[DataSetFit]) -> list[BinaryReport]:
    """For each pair of the tie lines, the report with the most doubts."""
    found: dict[frozenset[str], BinaryReport] = {}
    for report in (report for fit in fits if fit.tie_lines for report in fit.tie_lines.binaries):
        pair = frozenset(report.components)
        found[pair] = max(found.get(pair, report), report, key=lambda each: len(each.doubts))
    return list(found.values())
