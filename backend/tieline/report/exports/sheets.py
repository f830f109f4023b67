"""The tables of a result, by the sheet of a workbook that holds them."""

from typing import get_args

from tieline.models.catalogue import Unit
from tieline.models.parameters import ParameterSet
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report import joint_tables, tables
from tieline.report.exports.origins import provenance_of
from tieline.report.exports.provenance import statements
from tieline.report.implications import doubt_table, implication_tables, published_table
from tieline.report.tables import Table

Sheets = dict[str, list[Table]]


def fit_sheets(result: FitResult) -> Sheets:
    return _common(result, [*result.notes, *filter(None, [result.source])]) | {
        "Standard errors": [tables.estimate_table(result)] if result.uncertainty else [],
        "Implications": implication_tables(result),
        "Tie lines": [tables.tie_line_table(result)],
    }


def joint_sheets(result: JointResult) -> Sheets:
    sheets = _common(result, result.notes) | {
        "Estimates on offer": [joint_tables.offer_table(result)],
        "Standard errors": [tables.estimate_table(result)],
        "Data sets": [
            joint_tables.data_set_table(result),
            joint_tables.source_table(result),
            joint_tables.contradiction_table(result),
        ],
        "Vapour pressures": [joint_tables.vapour_pressure_table(result)],
        "Implications": [doubt_table(result), *(t for t in [published_table(result)] if t.rows)],
        "Points": [joint_tables.point_table(fit) for fit in result.data_sets],
    }
    return {name: [table for table in sheet if table.rows] for name, sheet in sheets.items()}


def _common(result: ParameterSet, notes: list[str]) -> Sheets:
    in_unit = provenance_of(result).parameter_table
    return {
        "Summary": [Table("Summary", [], [[line] for line in (*statements(result), *notes)])],
        "Parameters": [tables.component_table(result), *map(in_unit, (None, *get_args(Unit)))],
    }
