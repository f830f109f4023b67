"""The page of a workspace's pairs, and that of a file that is assembled from them."""

from collections.abc import Sequence
from statistics import median
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Body, Query, Request, Response

from tieline.errors import InputError
from tieline.intake.lookup.substances import substances_of
from tieline.regression.joint.matching import MOST_COMPONENTS
from tieline.regression.options import SIMULATED
from tieline.report.exports.origins import ROOM_TEMPERATURE
from tieline.store.overview import pair_listing
from tieline.store.pairs import SavedPair, list_pairs
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.documents import validated
from tieline.web.lists.view import list_view
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.web.pairs.assembling import PairSelection, assembled, select_pairs, substances_in
from tieline.web.pairs.sources import ArticlePair, from_article

router = APIRouter(route_class=PageRoute)

Posted = Annotated[dict[str, Any] | None, Body()]


@router.get("/pairs")
def pairs_page(request: Request, workspace: CurrentWorkspace) -> Response:
    pairs = list_view(request, pair_listing(workspace))
    return render(request, "pairs.html", pairs=pairs, simulated=SIMULATED)


@router.post("/pairs/reading")
def article_as_read(request: Request, given: Posted = None) -> Response:
    article = validated(given, ArticlePair.model_validate)
    return render(request, "pairs/reading.html", article=article, pair=from_article(article))


@router.get("/pairs/file")
def assembly_page(
    request: Request,
    workspace: CurrentWorkspace,
    components: str | None = None,
    model: str = "",
    use: Annotated[tuple[str, ...], Query()] = (),
) -> Response:
    """`components` has one on each line."""
    library = list_pairs(workspace)
    if model not in SIMULATED:
        model = library[0].model if library else SIMULATED[0]
    context: dict[str, Any] = {"selection": None, "result": None, "refusal": ""}
    if components is None:
        known = [*substances_in([pair for pair in library if pair.model == model]).values()]
        components = "\n".join(one.name for one in known[:MOST_COMPONENTS])
    else:
        context |= _assembly(library, components.splitlines(), model, use)
    form = {"components": components, "model": model, "simulated": SIMULATED}
    return render(request, "pairs/file.html", 200, **form, **context)


def _assembly(
    library: Sequence[SavedPair], names: list[str], model: str, use: Sequence[str]
) -> dict[str, Any]:
    """As much as there is to show before a refusal."""
    found: dict[str, Any] = {"estimates": {}}
    try:
        selection = found["selection"] = select_pairs(library, names, model, use)
        found["estimates"] = _estimates(selection)
        result = found["result"] = assembled(selection)
        chosen = [slot.chosen for slot in selection.slots if len(slot.candidates) > 1]
        query = {"component": result.components, "use": [each.pair.id for each in chosen if each]}
        found["query"] = urlencode(query | {"model": [model]}, doseq=True)
    except InputError as error:
        found["refusal"] = str(error)
    return found


def _estimates(selection: PairSelection) -> dict[tuple[str, str], dict[str, Any]]:
    """The request for each gap whose substances have groups, at the other pairs' temperature."""
    components, sizes = selection.components, selection.sizes()
    ends = [end for each in selection.chosen for end in each.pair.temperatures]
    gaps = [slot.names for slot in selection.slots if not slot.candidates]
    substances = substances_of(components) if gaps else []
    rows = {one.name: k for k, one in enumerate(substances) if not one.no_groups}
    return {
        names: {
            "components": names,
            "cas_numbers": [components[rows[name]].cas for name in names],
            "model": selection.model,
            "temperature": round(median(ends or [ROOM_TEMPERATURE]), 2),
            **{size: [each[rows[name]] for name in names] for size, each in sizes.items()},
        }
        for names in gaps
        if {*names} <= rows.keys()
    }
