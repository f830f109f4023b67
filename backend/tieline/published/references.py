"""The published sets by which each binary of a result is judged."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tieline.binary_data import kind_of
from tieline.measurements import Component, Measurements
from tieline.published.finding import Literature
from tieline.published.screening import screened
from tieline.published.sets import load_sets
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.regression.trust.measured import NEAR, Reference, against_measurements
from tieline.regression.trust.records import BinaryReport
from tieline.store.database import Database

# Of each kind, on one pair.
MOST_REFERENCES = 3


def judged_binaries(database: Database, result: object) -> list[BinaryReport]:
    assert isinstance(result, FitResult | JointResult)
    numbers = result.cas_numbers or [None] * len(result.components)
    named = zip(result.components, numbers, strict=True)
    literature = Literature(database, [Component(name, cas=cas) for name, cas in named])
    if isinstance(result, JointResult):
        fitted = {(fit.source, fit.kind, fit.points) for fit in result.data_sets if fit.weight}
    else:
        fitted = {(result.source, "tie-lines", len(result.tie_lines))}

    def judged(report: BinaryReport) -> BinaryReport:
        references = [
            replace(each, in_fit=(each.data.source, kind_of(each.data), len(each.data)) in fitted)
            for each in _references(literature, report)
        ]
        return against_measurements(report, result, references) if references else report

    return [*map(judged, result.binaries)]


def _references(literature: Literature, report: BinaryReport) -> Iterator[Reference]:
    names = [component.name for component in literature.components]
    first, second = map(names.index, report.components)
    sound = [e for e in screened(literature, (first, second), (report.T, report.T)) if not e.flaw]
    vapours = [each for each in sound if each.data.kind == "vle"]
    # The verdict speaks of distillation, so a set near 1 atm is always among them.
    vapours[1:] = sorted(vapours[1:], key=lambda each: each.cost + 2 * each.from_boiling)
    dilute = [each for each in sound if each.data.kind == "gamma-infinity"]
    groups = [vapours, *([each for each in dilute if side in each.solutes] for side in (0, 1))]
    groups.append([each for each in sound if each.data.kind == "excess-enthalpy"][:1])
    for each in dict.fromkeys(each for group in groups for each in group[:MOST_REFERENCES]):
        yield Reference(each.data, each.about.label)
    yield from _solubilities(literature, (first, second), report.T)


def _solubilities(literature: Literature, pair: Sequence[int], at: float) -> Iterator[Reference]:
    near = [
        each
        for each in literature.on([literature.components[k] for k in pair])
        if each.kind == "tie-lines"
        and each.temperatures[0] - NEAR < at < each.temperatures[1] + NEAR
    ]
    near.sort(key=lambda each: max(each.temperatures[0] - at, at - each.temperatures[1], 0))
    for each in load_sets(literature.database, near[:MOST_REFERENCES], identified=False):
        assert isinstance(each.data, Measurements)
        step = 1 if each.about.substances[0] == literature.substances[pair[0]] else -1
        data = Measurements(
            each.components[::step],
            each.data.temperatures,
            each.data.compositions[:, :, ::step],
            source=each.data.source,
        )
        yield Reference(data, each.about.label)
