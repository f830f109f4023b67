"""Where a parameter set comes from: a fit, a joint fit or an assembly, in one form for writers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, singledispatch

from tieline.models.catalogue import Unit
from tieline.models.parameters import PairParameters, ParameterSet, pairs_of
from tieline.regression.joint.result import JointResult
from tieline.regression.ranking import ranked
from tieline.regression.result import FitResult
from tieline.report import joint_tables
from tieline.report.exports.assembled import AssembledSet
from tieline.report.gaps import NamePair, Uninformed
from tieline.report.joint_tables import span
from tieline.report.reliability import answers, doubts, headline
from tieline.report.steering import departures, fitted_lines, prior_statements
from tieline.report.tables import Table, pair_table, parameter_table
from tieline.wording import counted

# In K. Where no source states a temperature, figures are given at this one.
ROOM_TEMPERATURE = 298.15


@dataclass(frozen=True)
class Provenance:
    """Sentences: the `verdict`, the data that are its `basis`, and `cautions` on its use.

    `details` are more, for a format with room for them. `temperatures` are the
    lowest and highest of all data, and `ranges` those of each pair for which they are known.
    """

    version: str
    verdict: list[str]
    basis: list[str]
    cautions: list[str]
    temperatures: tuple[float, float]
    ranges: Mapping[NamePair, tuple[float, float]]
    parameter_table: Callable[[Unit | None], Table]
    cas_numbers: Sequence[str | None] | None
    molar_masses: Sequence[float] | None = None
    details: Sequence[str] = ()
    gaps: Uninformed = field(default_factory=Uninformed)
    # For a format that has no room for the `basis`, which names them too.
    sources: Sequence[str] = ()


@singledispatch
def provenance_of(result: ParameterSet) -> Provenance:
    raise TypeError(f"a {type(result).__name__} does not say where its parameters come from")


@provenance_of.register
def _of_fit(result: FitResult) -> Provenance:
    measured = [line.T for line in result.tie_lines]
    ends = min(measured), max(measured)
    how = "Judged against" if result.optimizer == "none" else "Fitted to"
    return Provenance(
        version=result.version,
        verdict=_verdict(result, departures(result.options)),
        basis=[f"{how} {fitted_lines(result)} at {span(*ends)} K."],
        details=[*_source(result), *doubts(result), *_references(result), *ranked(result.warnings)],
        cautions=prior_statements(result),
        temperatures=ends,
        ranges={frozenset((pair.first, pair.second)): ends for pair in pairs_of(result)},
        parameter_table=partial(parameter_table, result),
        cas_numbers=result.cas_numbers,
        molar_masses=result.molar_masses,
    )


@provenance_of.register
def _of_joint_fit(result: JointResult) -> Provenance:
    ends, fitted = joint_tables.temperature_range(result), [f for f in result.data_sets if f.weight]
    basis = [f"Fitted to {counted(len(fitted), 'data set')} at {span(*ends)} K."]
    basis += [
        f"Data set {number}, {fit.name}: {joint_tables.data_set_sentence(fit)}"
        for number, fit in enumerate(result.data_sets, 1)
    ]
    basis += [
        f"Vapour pressure of {joint_tables.vapour_pressure_sentence(each)}"
        for each in result.vapour_pressures
    ]
    return Provenance(
        version=result.version,
        verdict=_verdict(result, departures(result.options)),
        basis=basis,
        details=[*doubts(result), *_references(result)],
        cautions=[*joint_warnings(result), *(result.prior.statements if result.prior else ())],
        temperatures=ends,
        ranges=joint_tables.pair_ranges(result),
        parameter_table=partial(joint_tables.joint_parameter_table, result),
        cas_numbers=result.cas_numbers,
        molar_masses=result.molar_masses,
        gaps=joint_tables.uninformed(result),
        sources=[*dict.fromkeys(fit.source for fit in result.data_sets if fit.source)],
    )


@provenance_of.register
def _of_assembly(result: AssembledSet) -> Provenance:
    ranges = {frozenset(o.components): o.temperatures for o in result.origins if o.temperatures}
    known = [end for pair in ranges.values() for end in pair] or [ROOM_TEMPERATURE]
    gaps = Uninformed(result.missing_pairs, result.estimated_pairs)
    sources = {
        each.components: f"{each.source.removesuffix('.') or 'no source given'}; "
        + (f"at {span(*each.temperatures)} K" if each.temperatures else "no temperature given")
        for each in result.origins
    }
    remarks = {frozenset(pair): words for pair, words in sources.items()} | gaps.marks()
    return Provenance(
        version=result.version,
        verdict=["Verdict: none. These pairs were put together, and not checked as a mixture."],
        basis=[f"{' + '.join(pair)}: {words}." for pair, words in sources.items()],
        cautions=result.warnings,
        temperatures=(min(known), max(known)),
        ranges=ranges,
        parameter_table=lambda unit: pair_table(result, unit, known, remarks, gaps.empty),
        cas_numbers=result.cas_numbers,
        gaps=gaps,
    )


def _source(result: FitResult) -> list[str]:
    return [f"Source: {result.source}"] * bool(result.source)


def _references(result: FitResult | JointResult) -> list[str]:
    """What the verdict rests on, besides the data of the fit."""
    checks = (check for binary in result.binaries for check in binary.published)
    sources = dict.fromkeys(check.source for check in checks if not check.in_fit)
    return [f"The binaries were compared with {source}" for source in sources]


def joint_warnings(result: JointResult) -> list[str]:
    """Apart from those on the gaps, which have statements of their own that name every pair."""
    return [each for each in result.warnings if not each.startswith("No data inform")]


def _verdict(result: FitResult | JointResult, steering: str) -> list[str]:
    return [f"Verdict: {headline(result)}.", *answers(result), *filter(None, [steering])]


def given_pairs(result: ParameterSet) -> list[PairParameters]:
    """Without those that have no parameters, whose zeros would replace a simulator's own."""
    empty = set(map(frozenset, provenance_of(result).gaps.empty))
    return [pair for pair in pairs_of(result) if {pair.first, pair.second} not in empty]
