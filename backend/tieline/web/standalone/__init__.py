"""How each kind of stand-alone job is offered: one module a kind, with its `OFFER`."""

from functools import cache
from importlib import import_module
from typing import Any

from tieline.store.standalone import NAMES
from tieline.web.standalone.offer import Offer


@cache
def offers() -> dict[str, Offer[Any, Any]]:
    """A function, because the modules of the kinds import the code that calls it."""
    return {name: import_module(f"{__name__}.{name}").OFFER for name in NAMES}
