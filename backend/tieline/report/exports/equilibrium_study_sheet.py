"""A study on equilibrium problems on one sheet: each variant overall, then on each case."""

from collections.abc import Iterator

from tieline.calculator.study.options import SearchVariant
from tieline.calculator.study.result import EquilibriumStudyResult, Overall, Tally
from tieline.regression.trust.records import Record
from tieline.report.equilibrium_study_tables import SUCCESS
from tieline.report.exports.csv_sheet import Line, csv_bytes, section


def render_equilibrium_study_csv(result: EquilibriumStudyResult) -> bytes:
    return csv_bytes(_lines(result))


def _lines(result: EquilibriumStudyResult) -> Iterator[Line]:
    yield ["Options", result.options.model_dump_json()]
    yield ["Success", SUCCESS]
    for note in result.notes:
        yield ["Note", note]
    yield from section("Overall", *SearchVariant.model_fields, *Overall.model_fields)
    for variant, overall in zip(result.variants, result.overall, strict=True):
        yield _cells(variant, overall)
    about = ["problem", "name", "objective", "variables", "lowest", "trivial"]
    yield from section("Cases", *about, *SearchVariant.model_fields, *Tally.model_fields)
    for case in result.cases:
        start: Line = [case.problem + 1, *(getattr(case, name) for name in about[1:])]
        for variant, tally in zip(result.variants, case.tallies, strict=True):
            yield [*start, *_cells(variant, tally)]


def _cells(variant: SearchVariant, figures: Record) -> Line:
    return ["" if value is None else value for _, value in (*variant, *figures)]
