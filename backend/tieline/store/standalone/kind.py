"""What the store knows of a kind of stand-alone job."""

from dataclasses import dataclass

from pydantic import BaseModel


@dataclass(frozen=True)
class Kind:
    """`name` is that of its modules. `collection` is its part of an address, as in /equilibria."""

    name: str
    collection: str
    request: type[BaseModel]
    result: type[BaseModel]
