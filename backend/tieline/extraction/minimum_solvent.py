"""The least solvent with which endless counter-current stages reach a recovery, for a ternary.

Hunter and Nash's construction: the streams that pass between stages lie on lines through one
difference point, and the cascade pinches where a tie line passes through that point too.
"""

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.cascade import EXTRACT, RAFFINATE

BISECTIONS = 40
# Solvent over feed, in moles: where the first ratio that works is looked for.
RATIOS = np.geomspace(1e-4, 1e3, 71)


def minimum_solvent_ratio(
    lines: Array, feed: Array, solvent: Array, solute: int, recovery: float
) -> float | None:
    """`lines[k, phase]` run from the leanest tie line to the richest. None if no ratio will do."""
    construction = _Construction(lines, solute, (1 - recovery) * feed[solute] / feed.sum())

    def works(ratio: float) -> bool:
        return construction.works(feed / feed.sum(), ratio * solvent / solvent.sum())

    enough = next((k for k, ratio in enumerate(RATIOS) if works(ratio)), None)
    if enough is None:
        return None
    low, high = (RATIOS[enough - 1] if enough else 0.0), RATIOS[enough]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (low, middle) if works(middle) else (middle, high)
    return float(high)


class _Construction:
    """A *place* is a fractional index into the tie lines."""

    def __init__(self, lines: Array, solute: int, allowed_loss: float) -> None:
        self.lines, self.solute, self.allowed_loss = lines, solute, allowed_loss
        self.normals = np.cross(lines[:, RAFFINATE], lines[:, EXTRACT])

    def line_at(self, place: float) -> Array:
        k = min(int(place), len(self.lines) - 2)
        line: Array = self.lines[k] + (place - k) * (self.lines[k + 1] - self.lines[k])
        return line

    def works(self, feed: Array, solvent: Array) -> bool:
        total = feed + solvent
        for middle in _zeros(self.normals @ total):
            if (raffinate := _share(total, *self.line_at(middle))) is not None:
                break
        else:
            return False
        if raffinate[self.solute] <= self.allowed_loss:
            return True

        lean, rich, found = 0.0, middle, None
        for _ in range(BISECTIONS):  # for the last raffinate, whose loss is just the allowed one
            ends = self._ends(total, (lean + rich) / 2, middle)
            if ends is not None and ends[0][self.solute] > self.allowed_loss:
                rich, found = (lean + rich) / 2, ends
            else:
                lean = (lean + rich) / 2
        if found is None or found[0][self.solute] > self.allowed_loss * (1 + 1e-6):
            return False
        raffinate, first = found
        places = [rich, *range(int(rich) + 1, int(first) + 1), first]
        between = np.array([self.line_at(place) for place in places])
        sides = np.cross(between[:, RAFFINATE], between[:, EXTRACT]) @ (raffinate - solvent)
        # A stage makes headway if the difference point lies on the rich side of its tie line.
        return bool((sides * (self.normals[int(rich)] @ feed) > 0).all())

    def _ends(self, total: Array, last: float, middle: float) -> tuple[Array, float] | None:
        """The raffinate's flows if it leaves at `last`, and the place where the extract leaves."""
        raffinate = self.line_at(last)[RAFFINATE]
        for first in _zeros(self.lines[:, EXTRACT] @ np.cross(raffinate, total)):
            flows = _share(total, raffinate, self.line_at(first)[EXTRACT])
            if first >= middle - 1 and flows is not None:
                return flows, first
        return None


def _zeros(values: Array) -> list[float]:
    changes = np.flatnonzero((values[:-1] * values[1:] <= 0) & (values[:-1] != 0))
    return [float(k + values[k] / (values[k] - values[k + 1])) for k in changes]


def _share(total: Array, one: Array, other: Array) -> Array | None:
    """By the lever rule, the flows of `one` in `total`; None unless it lies between the two."""
    along = one - other
    share = (total / total.sum() - other) @ along / max(along @ along, 1e-300)
    flows: Array = share * total.sum() * one
    return flows if 0 < share < 1 else None
