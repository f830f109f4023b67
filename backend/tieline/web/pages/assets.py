"""Scripts, styles and images, and plotly.js from the installed `plotly` package."""

import mimetypes

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.staticfiles import StaticFiles

from tieline.resources import frontend_directory

# Some Windows registries call .js plain text, and browsers then refuse to run a module.
mimetypes.add_type("text/javascript", ".js")

_FOLDERS = {
    "plotly": StaticFiles(packages=[("plotly", "package_data")]),
    **{
        name: StaticFiles(directory=frontend_directory() / name)
        for name in ("images", "scripts", "styles")
    },
}

router = APIRouter()


# A route, because a mount loses its way when a proxy strips the path prefix.
@router.get("/static/{folder}/{name}")
async def asset(request: Request, folder: str, name: str) -> Response:
    if folder not in _FOLDERS:
        raise HTTPException(404)
    response = await _FOLDERS[folder].get_response(name, request.scope)
    # Browsers ask whether their copy is current, so an upgrade never runs old scripts.
    response.headers["Cache-Control"] = "no-cache"
    return response
