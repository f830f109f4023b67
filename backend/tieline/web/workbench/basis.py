"""Streams in the basis that the user chose. The calculations are in moles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.flash import FEED_SUM_TOLERANCE
from tieline.errors import InputError
from tieline.web.workbench.trial import Trial


@dataclass(frozen=True)
class StreamRow:
    label: str
    amount: float
    fractions: list[float]


@dataclass(frozen=True)
class Basis:
    """`per_mole` is each component's molar mass, or 1."""

    trial: Trial
    name: str
    per_mole: Array

    @classmethod
    def of(cls, trial: Trial) -> Self:
        bench = trial.bench
        if trial.fields.text("basis") == "mass" and (masses := bench.molar_masses.values):
            return cls(trial, "mass", np.array(masses))
        return cls(trial, "mole", np.ones(len(bench.result.components)))

    def typed(self, field: str, label: str) -> Array:
        given = np.array(
            [
                self.trial.fields.number(f"{field}{k}", f"{label}, {name}", 0, 1)
                for k, name in enumerate(self.trial.parameter_set.components, start=1)
            ]
        )
        if abs(given.sum() - 1) > FEED_SUM_TOLERANCE:
            raise InputError(f"{label}: the {self.name} fractions sum to {given.sum():g}, not 1")
        return given

    def mole_fractions(self, field: str, label: str) -> Array:
        moles = self.typed(field, label) / self.per_mole
        fractions: Array = moles / moles.sum()
        return fractions

    def amount(self, moles: float, x: Array, feed: Array) -> float:
        """Moles per mole of feed as an amount per amount of feed."""
        return float(moles * (x @ self.per_mole) / (feed @ self.per_mole))

    def row(self, label: str, moles: float, x: Sequence[float] | Array, feed: Array) -> StreamRow:
        parts = np.asarray(x) * self.per_mole
        amount = self.amount(moles, np.asarray(x), feed)
        return StreamRow(label, amount, (parts / parts.sum()).tolist())
