"""The lab-wide access password."""

import hmac
import logging

from fastapi import APIRouter, HTTPException, Request
from pydantic import BaseModel

from tieline.store.admissions import admit
from tieline.web.access.cookies import TICKET_COOKIE, send_cookie
from tieline.web.dependencies import CurrentServices

router = APIRouter(tags=["access"])
logger = logging.getLogger(__name__)


class Password(BaseModel):
    password: str


@router.post("/access", status_code=204)
def give_password(request: Request, services: CurrentServices, given: Password) -> None:
    """Sets the cookie that the other routes ask for. Does nothing if there is no password."""
    password = services.settings.access_password
    if password is None:
        return
    address = request.client.host if request.client else "an unknown address"
    is_right = hmac.compare_digest(_encoded(given.password), _encoded(password))
    services.guesses.count(address, is_right=is_right)
    if not is_right:
        logger.warning("A wrong access password came from %s", address)
        raise HTTPException(401, "that is not this server's access password")
    send_cookie(request, TICKET_COOKIE, admit(services.database, password))


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")
