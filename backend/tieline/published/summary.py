"""A published set, as the command line and the API list it."""

from typing import Self

from pydantic import BaseModel

from tieline.binary_data import DataKind
from tieline.store.published import PublishedSet


class SetSummary(BaseModel):
    """`temperatures` are the lowest and the highest, in K. `source` is the citation."""

    id: str
    doi: str
    kind: DataKind
    components: list[str]
    points: int
    temperatures: tuple[float, float]
    source: str
    title: str

    @classmethod
    def of(cls, about: PublishedSet) -> Self:
        own = {name: getattr(about, name, None) for name in cls.model_fields}
        return cls.model_validate(own | {"components": about.names, "source": about.citation})
