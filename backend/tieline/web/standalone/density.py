"""Density fits on the web. Their form and the pieces of their page are in `web/density`."""

from tieline.density.options import TITLES
from tieline.density.result import DensityResult
from tieline.report.figures.labels import temperature_span
from tieline.report.phrases import counted
from tieline.store.standalone.density import KIND, DensityRequest
from tieline.web.density import admission, result_page
from tieline.web.density.pages import router
from tieline.web.density.uploads import request_from_files
from tieline.web.standalone.offer import Offer


def _title(request: DensityRequest) -> str:
    first, *others = dict.fromkeys(mixture.label for mixture in request.data.mixtures)
    return f"{first} and {counted(len(others), 'other mixture')}" if others else first


def _subtitle(request: DensityRequest) -> str:
    temperatures = [point.T for mixture in request.data.mixtures for point in mixture.points]
    return (
        f"{TITLES[request.options.model]} fit to {counted(len(temperatures), 'density point')} "
        f"at {temperature_span(temperatures)}"
    )


OFFER = Offer[DensityRequest, DensityResult](
    kind=KIND,
    label="Densities",
    pages=router,
    check_limits=admission.admit,
    title=_title,
    subtitle=_subtitle,
    helpers={"sheets_of": result_page.sheets_of},
    figures={"parity": result_page.parity},
    views={"isotherms": result_page.isotherms, "calculator": result_page.calculator},
    from_files=request_from_files,
    is_lengthy=admission.is_lengthy,
)
