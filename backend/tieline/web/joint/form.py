"""The part of the form that follows the chosen data sets, as texts by field name.

A field names a data set by its id and a component by `key_of`, as in `fix.b.KEY.KEY`.
So what was typed stays with its substance when the components are numbered anew.
"""

import hashlib
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tieline.binary_data import BinaryData, DataSet, kind_of
from tieline.errors import InputError
from tieline.intake.lookup import with_uniquac_sizes
from tieline.intake.lookup.substances import substances_of
from tieline.jobs.kinds.joint import JOINT
from tieline.measurements import Component
from tieline.models.catalogue import models_with
from tieline.models.parameters import component_index
from tieline.models.terms import TERMS, USUAL_TERMS
from tieline.regression.joint.matching import MOST_DATA_SETS, Matched, identity_of, matched
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.vapour import Volatile, volatile
from tieline.regression.joint.vetting import given_pressures, missing_pairs, vetted
from tieline.regression.variables import parameter_named
from tieline.settings import Settings
from tieline.store.pairs import list_pairs
from tieline.store.systems import get_systems, load_data_set
from tieline.store.workspaces import Workspace
from tieline.web.documents import validated
from tieline.web.equilibrium.filling import pressure_texts
from tieline.web.equilibrium.reading import read_vapour_pressure
from tieline.web.equilibrium.sheet import Sheet, as_text
from tieline.web.pairs.holding import PlacedPair, holding, offers, to_hold
from tieline.web.pairs.subjects import FitSubject

DECLARATIONS = ("miscible", "partly_miscible")


def key_of(name: str) -> str:
    return hashlib.blake2s(name.encode(), digest_size=6).hexdigest()


@dataclass(frozen=True)
class PairParameter:
    """`name` is as in b12, and `field` follows `fix.`, `from.` and `to.`."""

    name: str
    term: str
    field: str
    is_bounded: bool


@dataclass(frozen=True)
class Outlined:
    """Without a `problem`, the fit can start, and `missing` are the pairs that no set informs."""

    problem: str = ""
    missing: Sequence[tuple[str, str]] = ()


class JointForm:
    """`plain` are the options whose fields do not depend on the data sets."""

    def __init__(
        self, workspace: Workspace, texts: Mapping[str, str], plain: Mapping[str, Any]
    ) -> None:
        self.sheet, self.plain = Sheet(texts), plain
        ticked = [field for field, text in texts.items() if text and field.startswith("use.")]
        self.chosen = get_systems(workspace, [field.removeprefix("use.") for field in ticked])
        # One past the limit is enough for the refusal.
        loaded = self.chosen[: MOST_DATA_SETS + 1]
        self.data_sets: list[DataSet] = [load_data_set(workspace, each.id) for each in loaded]
        self.model = str(plain.get("model", JointOptions().model))
        self.saved_pairs = [pair for pair in list_pairs(workspace) if pair.model == self.model]

    @cached_property
    def given_names(self) -> list[str]:
        return [*dict.fromkeys(name for data in self.data_sets for name in data.names)]

    @cached_property
    def matches(self) -> dict[str, str]:
        """The names that the look-up takes for another one, which is the one that the fit keeps."""
        alike = defaultdict(list)
        for data in self.data_sets:
            for one in data.components:
                alike[identity_of(one)].append((isinstance(data, BinaryData), one.name))
        groups = [[name for _, name in sorted(group)] for group in alike.values()]
        return {name: kept for kept, *others in groups for name in others if name != kept}

    @cached_property
    def naming(self) -> dict[str, Any]:
        by_key, text = {key_of(name): name for name in self.given_names}, self.sheet.text
        return {
            "distinct": [
                name for key, name in by_key.items() if self.sheet.texts.get(f"match.{key}") == ""
            ],
            "same": [
                (by_key[other], name)
                for key, name in by_key.items()
                if (other := text(f"same.{key}")) in by_key
            ],
        }

    @cached_property
    def matched(self) -> Matched | None:
        with suppress(InputError):
            return matched(self.data_sets, JointOptions(**self.naming))
        return None

    @property
    def names(self) -> list[str]:
        return self.matched.names if self.matched else []

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return [*itertools.combinations(self.names, 2)]

    @cached_property
    def subject(self) -> FitSubject:
        found = self.matched
        return FitSubject(found.components, found.data_sets) if found else FitSubject([], [])

    @cached_property
    def offers(self) -> list[PlacedPair]:
        return offers(self.saved_pairs, self.subject.components)

    @cached_property
    def held(self) -> list[PlacedPair]:
        return [each for each in self.offers if self.sheet.text(f"hold.{each.pair.id}")]

    def pair_field(self, pair: Sequence[str]) -> str:
        return "pair." + ".".join(sorted(map(key_of, pair)))

    def parameters(self, pair: tuple[str, str]) -> Iterator[PairParameter]:
        """The usual ones, and any other that has a value."""
        usual = [*USUAL_TERMS, *["alpha"] * (self.model in models_with("alpha"))]
        for term in (*TERMS, "m", "tau", *usual[len(USUAL_TERMS) :]):
            for first, second in [pair] if term == "alpha" else [pair, pair[::-1]]:
                field = _parameter_field(term, first, second)
                is_bounded = any(self.sheet.text(f"{end}.{field}") for end in ("from", "to"))
                if term in usual or is_bounded or self.sheet.text(f"fix.{field}"):
                    i, j = (self.names.index(name) + 1 for name in (first, second))
                    name = f"{term}{i}{'_' * (max(i, j) > 9)}{j}"
                    yield PairParameter(name, term, field, is_bounded)

    @cached_property
    def volatiles(self) -> dict[str, Volatile | None]:
        """What is looked up for each component of vapour-liquid data. It fills blank fields."""
        sets = self.matched.data_sets if self.matched else []
        found: dict[str, Volatile | None] = {}
        for one in (one for data in sets if kind_of(data) == "vle" for one in data.components):
            key, found[one.name] = key_of(one.name), None
            self.sheet.texts[f"name.{key}"] = one.name
            with suppress(InputError):
                found[one.name] = own = volatile(one, substances_of([one])[0], {})
                self.sheet.texts = pressure_texts(own.equation, key) | self.sheet.texts
        return found

    @cached_property
    def looked_up(self) -> dict[str, str]:
        """The texts that the look-up gives, by field."""
        found = ((key_of(name), own) for name, own in self.volatiles.items() if own)
        return dict(
            each for key, own in found for each in pressure_texts(own.equation, key).items()
        )

    def is_looked_up(self, name: str) -> bool:
        """Whether its vapour pressure's fields are as the look-up left them."""
        own, key = self.volatiles[name], key_of(name)
        if own:
            usual = pressure_texts(own.equation, key)
            return all(self.sheet.text(field) == text for field, text in usual.items())
        start = f"psat.{self.sheet.pressure_form(key)}."
        fields = (f for f in self.sheet.texts if f.startswith(start) and f.endswith(key))
        return not any(map(self.sheet.text, fields))

    def options(self) -> JointOptions:
        """Raises InputError for a field that cannot be read, or sets that do not hang together."""
        if not self.chosen:
            raise InputError("Choose at least one data set")
        if len(self.chosen) > MOST_DATA_SETS:
            raise InputError(f"Choose at most {MOST_DATA_SETS} data sets, not {len(self.chosen)}")
        components = (
            self.matched or matched(self.data_sets, JointOptions(**self.naming))
        ).components
        text, weights = self.sheet.text, [*self._weights()]
        options: dict[str, Any] = {
            "weights": None if set(weights) == {1} else weights,
            "groups": {n: given for n in self.names if (given := text(f"groups.{key_of(n)}"))},
            "vapour_pressures": {
                name: read_vapour_pressure(self.sheet, key_of(name))
                for name in self.volatiles
                if not self.is_looked_up(name)
            },
        }
        for kind in DECLARATIONS:
            options[kind] = [pair for pair in self.pairs if text(self.pair_field(pair)) == kind]
        options |= self.naming | self._constraints() | self._sizes(components)
        typed = validated({**self.plain, **options}, JointOptions.model_validate)
        if not self.held:
            return typed
        chosen = to_hold([each.pair for each in self.held], components, self.model)
        options |= holding(chosen, components, typed.for_a_fit())
        return validated({**self.plain, **options}, JointOptions.model_validate)

    def outline(self, settings: Settings) -> Outlined:
        try:
            options = self.options()
            JOINT.admit(options, self.data_sets, settings)
        except InputError as error:
            return Outlined(str(error) if self.chosen else "")
        return Outlined(missing=missing_pairs(vetted(matched(self.data_sets, options), options)))

    def _weights(self) -> Iterator[float]:
        for number, system in enumerate(self.chosen, 1):
            weight = self.sheet.optional_number(f"weight.{system.id}", f"Weight of set {number}")
            yield 0.0 if self.sheet.text(f"check.{system.id}") else 1 if weight is None else weight

    def _constraints(self) -> dict[str, Any]:
        fixed, ranges = {}, {}
        for each in itertools.chain.from_iterable(map(self.parameters, self.pairs)):
            if (value := self.sheet.optional_number(f"fix.{each.field}", each.name)) is not None:
                fixed[each.name] = value
            if each.is_bounded:
                ranges[each.name] = [
                    self.sheet.number(f"{end}.{each.field}", f"An end of the range of {each.name}")
                    for end in ("from", "to")
                ]
        return {"fixed": fixed, "ranges": ranges}

    def _sizes(self, components: Sequence[Component]) -> dict[str, Any]:
        """Unless one is typed, the fit looks them up and notes the matches."""
        sizes: dict[str, list[float | None]] = {}
        for size in ("r", "q") if self.model in models_with("r") else ():
            typed = [
                self.sheet.optional_number(f"{size}.{key_of(name)}", f"{size} of {name}")
                for name in self.names
            ]
            if any(value is not None for value in typed):
                sizes[size] = [
                    getattr(with_uniquac_sizes([one])[0][0], size) if value is None else value
                    for one, value in zip(components, typed, strict=True)
                ]
        return sizes


def _parameter_field(term: str, *pair: str) -> str:
    keys = [*map(key_of, pair)]
    return ".".join([term, *(sorted(keys) if term == "alpha" else keys)])


def texts_of(workspace: Workspace, ids: Sequence[str], options: JointOptions) -> dict[str, str]:
    """The form as an earlier fit fills it in."""
    texts = {f"use.{each}": "on" for each in ids}
    for each, weight in zip(ids, options.weights or (), strict=False):
        texts |= {f"weight.{each}": as_text(weight)} if weight else {f"check.{each}": "on"}
    texts |= {f"match.{key_of(name)}": "" for name in options.distinct}
    for pair in options.same:
        # A name has one field, so a second match of it goes in that of the other name.
        kept, name = pair[::-1] if f"same.{key_of(pair[1])}" in texts else pair
        texts[f"same.{key_of(name)}"] = key_of(kept)
    form = JointForm(workspace, texts, {})
    if form.matched is None:
        return texts
    names = form.names
    for kind in DECLARATIONS:
        for declared in getattr(options, kind):
            texts[form.pair_field([names[component_index(names, c, kind)] for c in declared])] = (
                kind
            )
    values = [("fix", name, value) for name, value in options.fixed.items()]
    for name, ends in options.ranges.items():
        values += [("from", name, ends[0]), ("to", name, ends[1])]
    for start, name, value in values:
        if found := parameter_named(name):
            field = _parameter_field(found[0], names[found[1]], names[found[2]])
            texts[f"{start}.{field}"] = as_text(value)
    for size in ("r", "q"):
        for name, value in zip(names, getattr(options, size) or (), strict=False):
            texts[f"{size}.{key_of(name)}"] = as_text(value)
    for reference, groups in options.groups.items():
        texts[f"groups.{key_of(names[component_index(names, reference, 'groups')])}"] = groups
    for name, equation in given_pressures(form.matched, options).items():
        key = key_of(name)
        texts |= {f"psat.{equation.form}.{end}.{key}": "" for end in ("from", "to")}
        texts |= pressure_texts(equation, key)
    return texts
