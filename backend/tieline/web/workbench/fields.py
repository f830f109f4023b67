"""The workbench's form, read field by field so that a refusal names the field."""

import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from tieline.errors import InputError, concerning
from tieline.intake.typed_numbers import meanings, typed_number
from tieline.intake.typed_units import without_units
from tieline.models.catalogue import MODELS
from tieline.models.parameters import ParameterSet
from tieline.models.terms import TERMS, USUAL_TERMS
from tieline.refusals import describe_invalid
from tieline.regression.options import LARGEST_ALPHA

# With ln T or T, fitted terms can be this much larger, and still add up to little.
CANCELLATION = 1e5


@dataclass(frozen=True)
class Fields:
    texts: Mapping[str, str]

    def text(self, name: str) -> str:
        return self.texts.get(name, "").strip()

    def number(self, name: str, label: str, low: float, high: float) -> float:
        with concerning(label):
            text = (
                without_units(self.text(name), "T / K")
                if name == "temperature"
                else self.text(name)
            )
        value = typed_number(text, label) if meanings(text) else math.nan
        if not low <= value <= high:
            raise InputError(f"{label}: give a number from {low:,.9g} to {high:,.9g}")
        return value

    def optional(self, name: str, label: str, low: float, high: float) -> float | None:
        return self.number(name, label, low, high) if self.text(name) else None

    def parameter_set(self, fitted: ParameterSet) -> ParameterSet:
        """The fit's own parameters, unless the form has a set."""
        if not (model := self.text("model")):
            return fitted
        if model not in MODELS:
            raise InputError(f"model: choose from {', '.join(MODELS)}")
        size, record = len(fitted.components), MODELS[model]
        terms = [name for name in TERMS if name in USUAL_TERMS or f"{name}12" in self.texts]
        slack = 1 if len(terms) == len(USUAL_TERMS) else CANCELLATION
        limits = {name: (-slack * TERMS[name].widest, slack * TERMS[name].widest) for name in terms}
        limits |= {"alpha": (0.0, LARGEST_ALPHA)} if "alpha" in record.extras else {}
        values: dict[str, object] = {}
        for name, (low, high) in limits.items():
            matrix = np.zeros((size, size))
            for i, j in itertools.permutations(range(size), 2):
                pair = sorted((i, j)) if name == "alpha" or record.is_symmetric else (i, j)
                field = f"{name}{pair[0] + 1}{pair[1] + 1}"
                matrix[i, j] = self.number(field, field, low, high)
            values[name] = matrix.tolist()
        for name in (name for name in record.extras if name in ("r", "q")):
            names = [f"{name}{k + 1}" for k in range(size)]
            values[name] = [self.number(field, field, 0.1, 1e4) for field in names]
        if "Q" in record.extras:
            values["Q"] = self.number("Q", "Q", -1e3, 1e3) if size == 3 else 0.0
        with as_input_error():
            return ParameterSet.model_validate(
                {"components": fitted.components, "model": model, "parameters": values}
            )

    def weights(self, count: int) -> list[float]:
        """An unticked tie line is absent from the form, and has the weight 0."""
        return [
            self.number(f"weight{k}", f"weight of tie line {k}", 0, 1e6)
            if self.text(f"use{k}")
            else 0.0
            for k in range(1, count + 1)
        ]


@contextmanager
def as_input_error() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
