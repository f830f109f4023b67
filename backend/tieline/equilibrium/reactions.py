"""What reactions conserve, restated in terms of the most plentiful components.

Balances closed by plentiful components keep the digits of traces, whatever K is: the optimised
stoichiometry of Smith and Missen, Chemical Reaction Equilibrium Analysis (1982).
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.compiled import inner, integers, matrix, vector

NOISE = 1e-10


class Reactions(NamedTuple):
    """`conserved @ moles` cannot change. `standard` chemical potentials, over RT, set every K."""

    conserved: Array
    standard: Array


@cache
def no_reactions(size: int) -> Reactions:
    return Reactions(np.eye(size), np.zeros(size))


@inner
def fill_recipes(conserved: Array, plenty: Array, recipes: Array) -> None:
    """One mole of i is made from `recipes[i, b]` moles of b.

    The ingredients are the first independent components by `plenty`; they have `recipes[b, b]` = 1.
    """
    rows, size = conserved.shape
    reduced, waiting, owner = matrix(rows, size), vector(size), integers(1, rows)[0]
    for row in range(rows):
        owner[row] = -1
        for i in range(size):
            reduced[row, i] = conserved[row, i]
    for i in range(size):
        waiting[i] = plenty[i]
        for b in range(size):
            recipes[i, b] = 0.0
    for _ in range(size):
        b, pivot_row, pivot = 0, -1, NOISE
        for i in range(size):
            if waiting[i] > waiting[b]:
                b = i
        waiting[b] = -1.0
        for row in range(rows):
            if owner[row] < 0 and abs(reduced[row, b]) > abs(pivot):
                pivot_row, pivot = row, reduced[row, b]
        if pivot_row < 0:
            continue
        owner[pivot_row] = b
        for row in range(rows):
            factor = reduced[row, b] / pivot
            if row != pivot_row and factor != 0:
                for i in range(size):
                    reduced[row, i] -= factor * reduced[pivot_row, i]
    for row in range(rows):
        b = owner[row]
        for i in range(size):
            share = reduced[row, i] / reduced[row, b]
            recipes[i, b] = share if abs(share) > NOISE else 0.0
        recipes[b, b] = 1.0
