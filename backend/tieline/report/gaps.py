"""The pairs of a parameter set that no data inform, as tables and exports name them."""

from collections.abc import Sequence
from dataclasses import dataclass

NamePair = frozenset[str]


@dataclass(frozen=True)
class Uninformed:
    """Of the `missing` pairs, those that are not `estimated` hold zeros."""

    missing: Sequence[tuple[str, str]] = ()
    estimated: Sequence[tuple[str, str]] = ()

    @property
    def empty(self) -> list[tuple[str, str]]:
        filled = set(map(frozenset, self.estimated))
        return [pair for pair in self.missing if frozenset(pair) not in filled]

    def marks(self) -> dict[NamePair, str]:
        marked = (self.empty, "no data"), (self.estimated, "estimate (modified UNIFAC)")
        return {frozenset(pair): mark for pairs, mark in marked for pair in pairs}

    def statements(self, are_zeros: bool = False) -> list[str]:
        """Every pair is named, however many there are. With `are_zeros`, none was left out."""
        fate = "The zeros here are no parameters" if are_zeros else "No parameters are given here"
        found = {
            f"NO DATA on {{}}. {fate}: take them from elsewhere.": self.empty,
            "ESTIMATES from modified UNIFAC, which no data inform: {}.": self.estimated,
        }
        return [
            words.format("; ".join(map(" + ".join, pairs)))
            for words, pairs in found.items()
            if pairs
        ]
