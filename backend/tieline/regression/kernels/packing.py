"""The blocks of a fit in three flat arrays, since a kernel cannot take a list of unlike things.

Each block has numbered slots, and each slot holds an array of two or three dimensions.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array, Indices
from tieline.compiled import shaped, view

# The slots that every block has. Those of its kind follow.
FACTS, OWN, BASE, TARGETS, LOADS, FIRST_OF_KIND = range(6)
# The one row of FACTS: the block's kind, its share of the memory, and its room for limits.
KIND, MEMORY_START, MEMORY_END, MOST_LIMITS = range(4)


class Packed(NamedTuple):
    """`places[block, slot]` is an array's start in `numbers` or `whole`, and then its shape."""

    model: int
    numbers: Array
    whole: Indices
    places: Indices


def pack(model: int, blocks: Sequence[Sequence[NDArray[Any]]]) -> Packed:
    places = np.zeros((len(blocks), max(map(len, blocks)), 4), dtype=np.int64)
    pools: dict[bool, list[NDArray[Any]]] = {True: [], False: []}
    for b, arrays in enumerate(blocks):
        for slot, array in enumerate(arrays):
            pool = pools[array.dtype.kind == "f"]
            places[b, slot, : 1 + array.ndim] = sum(map(len, pool)), *array.shape
            pool.append(array.ravel())
    numbers, whole = np.concatenate(pools[True]), np.concatenate(pools[False], dtype=np.int64)
    return Packed(model, numbers, whole, places)


@view
def matrix_in(packed: Packed, block: int, slot: int) -> Array:
    at = packed.places[block, slot]
    return shaped(packed.numbers[at[0] :], at[1], at[2])


@view
def cube_in(packed: Packed, block: int, slot: int) -> Array:
    at = packed.places[block, slot]
    return shaped(packed.numbers[at[0] :], at[1], at[2], at[3])


@view
def integers_in(packed: Packed, block: int, slot: int) -> Indices:
    at = packed.places[block, slot]
    return shaped(packed.whole[at[0] :], at[1], at[2])
