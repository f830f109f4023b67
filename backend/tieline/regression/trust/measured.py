"""A binary against what others measured on it, which outranks the estimate either way."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tieline.arrays import Array
from tieline.binary_data import BinaryData, DataSet, kind_of
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.errors import ConvergenceError, InputError
from tieline.intake.lookup.substances import substances_of
from tieline.measurements import Measurements
from tieline.models.mixture import mixture_at
from tieline.models.parameters import ParameterSet, restricted
from tieline.regression.joint.points import BinaryPoints
from tieline.regression.joint.vapour import volatile
from tieline.regression.prediction import ESTIMATE
from tieline.regression.trust.doubts import (
    GAMMA_ALARM,
    INSOLUBLE,
    KEPT,
    MIXES,
    SPLITS,
    UNDETERMINED,
    UNUSUAL,
    outranked,
)
from tieline.regression.trust.records import LARGEST_FACTOR, BinaryReport, PublishedCheck
from tieline.wording import listed

# A set is met within this factor in the bubble pressure, and within so many J/mol.
PRESSURE_KEPT, ENTHALPY_KEPT = 1.1, 450.0
# In K. Measurements this near to the tie lines say what holds there.
NEAR = 30.0
# Bubble points speak for a γ∞ if they reach this fraction of its solute.
DILUTE = 0.1
# Bubble points show one liquid if they leave no more than this of the range without a point.
HOLE = 0.2


@dataclass(frozen=True)
class Reference:
    """Its components are in the order of the binary's. `label` is short, as in "Smith 2010"."""

    data: DataSet
    label: str
    in_fit: bool = False


@dataclass(frozen=True)
class _Compared:
    """`settles` are the beginnings of, or words in, the doubts that it speaks to."""

    check: PublishedCheck
    settles: Sequence[str] = ()
    fault: str = ""


def against_measurements(
    report: BinaryReport, parameter_set: ParameterSet, references: Sequence[Reference]
) -> BinaryReport:
    """For each quantity, most of the sets decide."""
    binary = restricted(parameter_set, [*report.components])
    by_quantity: dict[str, list[_Compared]] = {}
    for reference in references:
        # A set that cannot be calculated, as where the parameters overflow, says nothing.
        with suppress(InputError, ConvergenceError), np.errstate(all="ignore"):
            for each in _compared(report, binary, reference):
                by_quantity.setdefault(each.check.quantity, []).append(each)
    doubts, is_boiling_measured = [], report.is_boiling_measured
    for quantity, compared in by_quantity.items():
        kind = compared[0].check.kind
        met = [each for each in compared if each.check.is_met]
        if kind == "excess-enthalpy":
            continue  # parameters from one temperature never claim to give it
        if 2 * len(met) <= len(compared):
            missed = [each.check for each in compared if not each.check.is_met]
            misses = listed([f"{check.shown_miss} ({check.label})" for check in missed])
            fault = next(filter(None, (each.fault for each in compared)), "")
            doubts.append(fault or f"The model misses the published {quantity} by {misses}.")
            continue
        is_boiling_measured |= kind == "vle"
        report = _settled(report, [topic for each in met for topic in each.settles])
    checks = [each.check for compared in by_quantity.values() for each in compared]
    return report.model_copy(
        update={
            "doubts": doubts + report.doubts,
            "is_boiling_measured": is_boiling_measured,
            "published": checks,
        }
    )


def _settled(report: BinaryReport, topics: Sequence[str]) -> BinaryReport:
    signs = ESTIMATE, UNDETERMINED, UNUSUAL, SPLITS
    return outranked(
        report, "published measurements", signs, lambda doubt: any(t in doubt for t in topics)
    )


def _compared(report: BinaryReport, binary: ParameterSet, one: Reference) -> Iterator[_Compared]:
    def check(
        quantity: str, temperatures: Array, miss: float | None, limit: float
    ) -> PublishedCheck:
        miss = miss if miss is None or miss < LARGEST_FACTOR else LARGEST_FACTOR
        return PublishedCheck(
            quantity=quantity,
            source=one.data.source,
            label=one.label,
            points=len(temperatures),
            temperatures=(temperatures.min(), temperatures.max()),
            kind=kind_of(one.data),
            miss=miss,
            is_met=miss is not None and miss <= limit,
            in_fit=one.in_fit,
        )

    first, second = report.components
    gammas = f"γ∞ of {first} in {second}", f"γ∞ of {second} in {first}"
    if isinstance(one.data, Measurements):
        if (near := np.abs(one.data.temperatures - report.T) <= NEAR / 3).any():
            lines = one.data.select(near)
            miss = _solubility_miss(binary, lines)
            found = check("solubilities", lines.temperatures, miss, GAMMA_ALARM)
            mixes = f"The model mixes this pair, which {one.label} found to split."
            yield _Compared(found, (SPLITS, MIXES), mixes * (found.miss is None))
        return
    points = _points(one.data, [*report.components])
    rows, calculated = points.used > 0, points.calculated(binary)[0]
    is_near = np.abs(points.at - report.T) <= NEAR
    if one.data.kind == "excess-enthalpy":
        miss = points.deviation(calculated)
        yield _Compared(check("excess enthalpy", points.at[rows], miss, ENTHALPY_KEPT))
    elif one.data.kind == "gamma-infinity":
        for side in {*points.x.astype(int).tolist()}:
            own = points.x == side
            own &= is_near if (own & is_near).any() else own
            miss = _factor(calculated[own], points.values[own])
            limit = GAMMA_ALARM if points.values[own].min() > INSOLUBLE else KEPT
            found = check(gammas[side], points.at[own], miss, limit)
            yield _Compared(found, [gammas[side]] * bool(is_near[own].any()))
    else:
        miss = _factor(calculated[rows], points.values[rows])
        found = check("bubble pressures", points.at[rows], miss, PRESSURE_KEPT)
        ends = points.x[rows & is_near], 1 - points.x[rows & is_near]
        reached = [gamma for gamma, x in zip(gammas, ends, strict=True) if (x <= DILUTE).any()]
        compared = _Compared(found, ["azeotrope", "bubble pressure", "partial pressure", *reached])
        may_mix = report.estimate is not None and not report.estimate.solubilities
        points.is_one_liquid = may_mix and not points.has_two_liquids and points.widest_hole <= HOLE
        if faults := points.faults(binary):
            failed = found.model_copy(update={"is_met": False})
            compared = replace(compared, check=failed, fault=f"{faults[0][:-1]} ({one.label}).")
        yield compared


def _points(data: BinaryData, names: list[str]) -> BinaryPoints:
    """The archive's CAS numbers find the vapour pressures, whatever the fit's names are."""
    known = zip(data.components, substances_of(data.components), strict=True)
    volatiles = [volatile(*each, {}) for each in known] if data.kind == "vle" else []
    points = BinaryPoints(data, 1.0, volatiles)
    points.names = names
    return points


def _factor(calculated: Array, measured: Array) -> float:
    return float(np.exp(np.sqrt(np.mean(np.log(calculated / measured) ** 2))))


def _solubility_miss(binary: ParameterSet, lines: Measurements) -> float | None:
    """Over the smaller fraction of each liquid. None if the model mixes at most temperatures."""
    calculated, measured = [], []
    for temperature, liquids in zip(lines.temperatures, lines.compositions, strict=True):
        for gap in pair_gaps(mixture_at(binary, temperature), ANY_DEPTH)[0, 1][:1]:
            calculated.append(gap.diagonal())
            measured.append(liquids[liquids[:, 0].argsort()].diagonal())
    if 2 * len(measured) <= len(lines):
        return None
    is_seen = np.array(measured) > 0
    if not is_seen.any():
        raise InputError("no solubility was detected")
    return _factor(np.array(calculated)[is_seen], np.array(measured)[is_seen])
