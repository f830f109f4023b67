"""A parameter file that is put together from pairs of different origins."""

from pydantic import Field

from tieline.models.parameters import ParameterSet
from tieline.regression.trust.records import Record


class PairOrigin(Record):
    """`temperatures` are the lowest and highest, in K, at which the pair is known to hold."""

    components: tuple[str, str]
    source: str
    temperatures: tuple[float, float] | None = None


class AssembledSet(ParameterSet):
    """As in a joint result, `missing_pairs` are zero unless they are among `estimated_pairs`."""

    origins: list[PairOrigin]
    missing_pairs: list[tuple[str, str]] = Field(default_factory=list)
    estimated_pairs: list[tuple[str, str]] = Field(default_factory=list)
    cas_numbers: list[str | None] | None = None
    # Sentences that every export repeats.
    warnings: list[str] = Field(default_factory=list)
    version: str = ""
