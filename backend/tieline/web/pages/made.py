"""Tells once.js whether what a form made can be opened, in place of making a second."""

from fastapi import APIRouter

from tieline.store.made import still_stands
from tieline.web.dependencies import CurrentWorkspace

router = APIRouter()


@router.get("/stands")
def stands(workspace: CurrentWorkspace, id: str = "") -> bool:
    return still_stands(workspace, id)
