"""The texts of the form.

Components and reactions have keys such as c2 and r1, which last when others are removed. A field's
name joins them with dots: `Tc.c2`, `tau.c1.c2`, `nu.r1.c2`.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations, count
from typing import TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from tieline.calculator.problem import MOST_COMPONENTS
from tieline.errors import InputError
from tieline.intake.typed_numbers import typed_number
from tieline.models.catalogue import BY_KIND, PhaseModel, StatedMatrix
from tieline.models.stated import FITTED, Fitted, Srk
from tieline.web.equilibrium.layout import MODEL_FORMS, PRESSURE_FORMS, ModelForm

Choice = TypeVar("Choice")

BLANK = {"components": "c1 c2", "model": next(iter(BY_KIND)), "P": "101.325", "T": "298.15"}
_TEXTS = TypeAdapter(dict[str, str])
_USUAL = {name: info.default for name, info in Srk.model_fields.items()}
SRK_DEFAULTS: dict[str, float] = {key: _USUAL[key] for key in ("Omega_a", "Omega_b")} | {
    f"m{k}": value for k, value in enumerate(_USUAL["m_coefficients"], 1)
}


class KeptFit(BaseModel):
    """What the field `fit` holds, as JSON."""

    components: list[str]
    model: Fitted
    remarks: list[str] = []


class Sheet:
    def __init__(self, texts: Mapping[str, str]) -> None:
        self.texts = dict(texts)

    def text(self, name: str) -> str:
        return self.texts.get(name, "").strip()

    def number(self, name: str, label: str) -> float:
        value = self.optional_number(name, label)
        if value is None:
            raise InputError(f"{label} is empty; give a number")
        return value

    def optional_number(self, name: str, label: str) -> float | None:
        text = self.text(name)
        return typed_number(text, label) if text else None

    def choice(self, name: str, choices: Mapping[str, Choice]) -> str:
        """The first, unless another has been chosen; a list shows the same."""
        return self.text(name) if self.text(name) in choices else next(iter(choices))

    @property
    def components(self) -> list[str]:
        return self._keys("components")

    @property
    def reactions(self) -> list[str]:
        return self._keys("reactions")

    def name(self, component: str) -> str:
        return self.text(f"name.{component}") or f"component {self.position(component)}"

    def position(self, component: str) -> int:
        return self.components.index(component) + 1

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return list(combinations(self.components, 2))

    def pair_field(self, parameter: StatedMatrix, first: str, second: str) -> str:
        """Named by the model too, since NRTL's τ is not UNIQUAC's."""
        if parameter.is_symmetric and self.position(first) > self.position(second):
            first, second = second, first
        return f"{self.model.kind}.{parameter.key}.{first}.{second}"

    @property
    def fit(self) -> Fitted | None:
        return self._kept.model if self._kept else None

    @property
    def fit_remarks(self) -> list[str]:
        return self._kept.remarks if self._kept and self.model.kind == FITTED else []

    @property
    def _kept(self) -> KeptFit | None:
        """What came from a fit, for as long as the components are the fit's."""
        try:
            kept = KeptFit.model_validate_json(self.text("fit"))
        except ValidationError:
            return None
        names = [self.name(component) for component in self.components]
        return kept if names == [name.strip() for name in kept.components] else None

    @property
    def models(self) -> dict[str, ModelForm]:
        return {key: form for key, form in MODEL_FORMS.items() if key != "fit" or self.fit}

    @property
    def model(self) -> PhaseModel:
        return self.form.record

    @property
    def form(self) -> ModelForm:
        if self.text("model") not in MODEL_FORMS:
            raise InputError(f"model: choose from {', '.join(MODEL_FORMS)}")
        return MODEL_FORMS[self.text("model")]

    @property
    def has_vapour(self) -> bool:
        return bool(self.text("vapour")) and not self.model.is_equation_of_state

    def pressure_form(self, component: str) -> str:
        return self.choice(f"psat.form.{component}", PRESSURE_FORMS)

    @property
    def references(self) -> list[str]:
        return [c for c in self.components if self.reactions and self.text(f"reference.{c}")]

    @property
    def is_transformed(self) -> bool:
        return bool(self.reactions) and self.text("feed_kind") == "transformed"

    @property
    def fed(self) -> list[str]:
        """The components that have an amount in the feed."""
        left_out = self.references if self.is_transformed else []
        return [component for component in self.components if component not in left_out]

    @property
    def can_unclear(self) -> bool:
        """Until a new mixture is begun, which it would replace."""
        return bool(self.text("cleared")) and not any(
            self.text(f"name.{c}") for c in self.components
        )

    def act(self, action: str) -> None:
        """What the form's buttons do, such as "add components", "remove c2" or "clear"."""
        verb, _, subject = action.partition(" ")
        if action == "clear" and not self.can_unclear:
            self.texts = BLANK | {"cleared": json.dumps(self.texts | {"cleared": ""})}
        elif action == "unclear":
            with suppress(ValidationError):
                self.texts = _TEXTS.validate_json(self.text("cleared"))
        elif verb == "add" and subject in ("components", "reactions"):
            keys = self._keys(subject)
            # Never an earlier key: what was typed for it may still be on its way.
            used = {*keys, *self.text("removed").split()}
            new = next(key for k in count(1) if (key := f"{subject[0]}{k}") not in used)
            self.texts[subject] = " ".join([*keys, new])
        elif verb == "remove":
            for listed in ("components", "reactions"):
                self.texts[listed] = " ".join(k for k in self._keys(listed) if k != subject)
            self.texts["removed"] = f"{self.text('removed')} {subject}"
        elif action == "zero pairs" and self.model.is_equation_of_state:
            for pair in self.pairs:
                name = self.pair_field(self.form.pairs[0], *pair)
                self.texts[name] = self.text(name) or "0"

    def _keys(self, listed: str) -> list[str]:
        keys = self.text(listed).split()
        if len(keys) > MOST_COMPONENTS:
            raise InputError(f"{listed}: a problem has at most {MOST_COMPONENTS}")
        return [key for key in dict.fromkeys(keys) if re.fullmatch(r"[cr][0-9]{1,6}", key)]


def as_text(value: float | None) -> str:
    """Exact, so that a problem that is reopened is the same problem."""
    return "" if value is None else repr(value + 0.0).removesuffix(".0")
