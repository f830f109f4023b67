"""Density fits on the web. Their form and the pieces of their page are in `web/density`."""

from functools import partial

from tieline.density.options import TITLES
from tieline.density.result import DensityResult
from tieline.report.figures.labels import temperature_span
from tieline.report.phrases import counted
from tieline.store.standalone.density import KIND, DensityRequest
from tieline.store.standalone.saved import Saved
from tieline.web.density import admission, result_page
from tieline.web.density.pages import router
from tieline.web.density.uploads import request_from_files
from tieline.web.standalone.offer import Download, Offer, result_json


def _title(request: DensityRequest) -> str:
    first, *others = dict.fromkeys(mixture.label for mixture in request.data.mixtures)
    return f"{first} and {counted(len(others), 'other mixture')}" if others else first


def _subtitle(request: DensityRequest) -> str:
    temperatures = [point.T for mixture in request.data.mixtures for point in mixture.points]
    return (
        f"{TITLES[request.options.model]} fit to {counted(len(temperatures), 'density point')} "
        f"at {temperature_span(temperatures)}"
    )


def _export(format: str, saved: Saved[DensityRequest, DensityResult]) -> bytes:
    from tieline.report.density.exports import export_density  # slow to import

    return export_density(saved.required_result(), format)


OFFER = Offer[DensityRequest, DensityResult](
    kind=KIND,
    label="Densities",
    pages=router,
    check_limits=admission.admit,
    title=_title,
    subtitle=_subtitle,
    downloads={
        "python": Download(
            "Python",
            "The fitted equation. It runs with no other package.",
            "py",
            partial(_export, "python"),
        ),
        "json": Download("JSON", "The whole result, at full precision.", "json", result_json),
        "csv": Download(
            "CSV", "Errors, coefficients and every point.", "csv", partial(_export, "csv")
        ),
    },
    helpers={"sheets_of": result_page.sheets_of},
    figures={"parity": result_page.parity},
    views={"isotherms": result_page.isotherms, "calculator": result_page.calculator},
    from_files=request_from_files,
    is_lengthy=admission.is_lengthy,
)
