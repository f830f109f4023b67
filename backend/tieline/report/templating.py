"""The Jinja environment that the pages and the report both start from."""

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tieline.report import reliability
from tieline.report.equations import EMPIRICAL_CAVEAT, describe_model
from tieline.report.figures.labels import temperature_span
from tieline.report.phrases import counted, significant
from tieline.resources import frontend_directory


def template_environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(frontend_directory() / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        counted=counted,
        describe_fixed_solute=reliability.describe_fixed_solute,
        describe_model=describe_model,
        describe_pair=reliability.describe_pair,
        significant=significant,
        temperature_span=temperature_span,
    )
    environment.globals.update(empirical_caveat=EMPIRICAL_CAVEAT)
    return environment
