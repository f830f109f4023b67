"""The Jinja environment that the pages and the report both start from."""

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tieline.intake.roles import roles_of
from tieline.models.catalogue import MODELS
from tieline.models.parameters import equations_of, units_of
from tieline.models.terms import TERMS, formula
from tieline.regression.ranking import foremost
from tieline.report import implications, reliability, steering
from tieline.report.figures.labels import temperature_span
from tieline.resources import frontend_directory
from tieline.wording import counted, listed, significant

EMPIRICAL_CAVEAT = (
    "Journals ask for these lines, but they prove no thermodynamic consistency: a high R² shows "
    "only that the tie lines are smooth. R is the raffinate, E the extract, and subscripts number "
    "the components."
)


def template_environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(frontend_directory() / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        binary_rows=implications.binary_rows,
        counted=counted,
        outlook_sentences=implications.outlook_sentences,
        trace_table=implications.trace_table,
        describe_fixed_solute=reliability.describe_fixed_solute,
        departures=steering.departures,
        fitted_lines=steering.fitted_lines,
        fixed_by_pair=steering.fixed_by_pair,
        foremost=foremost,
        prior_effect=steering.prior_effect,
        tie_line_marks=steering.tie_line_marks,
        weight_phrases=steering.weight_phrases,
        equations=equations_of,
        formula=formula,
        listed=listed,
        units=units_of,
        describe_pair=reliability.describe_pair,
        roles_of=roles_of,
        significant=significant,
        temperature_span=temperature_span,
    )
    environment.globals.update(
        aims=steering.AIMS, empirical_caveat=EMPIRICAL_CAVEAT, models=MODELS, terms=TERMS
    )
    return environment
