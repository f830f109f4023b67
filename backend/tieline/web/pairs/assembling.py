"""One parameter file for any list of components, from a workspace's pairs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import combinations

import numpy as np

from tieline.errors import InputError
from tieline.measurements import Component
from tieline.models.catalogue import MODELS
from tieline.models.parameters import Parameters
from tieline.regression.joint.matching import MOST_COMPONENTS, identity_of
from tieline.report.exports.assembled import AssembledSet, PairOrigin
from tieline.report.exports.provenance import one_line
from tieline.store.pairs import SavedPair
from tieline.web.pairs.holding import NEAR, PlacedPair, agreed_sizes, placed, terms_of
from tieline.web.pairs.sources import LONGEST_NAME, cas_of

NEVER_TOGETHER = (
    "These pairs come from different fits or sources, and were never judged together. A pair "
    "fitted to tie lines may match them only beside the other pairs of its fit. Check the set "
    "against data on the mixture."
)
NO_COMMON_RANGE = "No temperature lies within the ranges of all these pairs."


@dataclass(frozen=True)
class PairSlot:
    """Two of the components, and the saved pairs that could serve them."""

    names: tuple[str, str]
    candidates: list[PlacedPair]
    chosen: PlacedPair | None


@dataclass(frozen=True)
class PairSelection:
    model: str
    components: list[Component]
    slots: list[PairSlot]

    @property
    def chosen(self) -> list[PlacedPair]:
        return [slot.chosen for slot in self.slots if slot.chosen]

    def sizes(self) -> dict[str, list[float]]:
        needed = [name for name in ("r", "q") if name in MODELS[self.model].extras]
        return {name: agreed_sizes(name, self.chosen, self.components) for name in needed}

    def remarks(self) -> list[str]:
        pairs = [each.pair for each in self.chosen]
        if len(pairs) < 2:
            return []
        lows, highs = zip(*(pair.temperatures for pair in pairs), strict=True)
        found = {
            NEVER_TOGETHER: not set.intersection(*({*pair.fitted_in} for pair in pairs)),
            NO_COMMON_RANGE: max(lows) > min(highs) + NEAR,
        }
        return [remark for remark, applies in found.items() if applies]


def select_pairs(
    library: Sequence[SavedPair], names: Sequence[str], model: str, use: Collection[str]
) -> PairSelection:
    """`use` are ids, which decide where the library has several entries for a pair."""
    components = _components(library, names)
    among = placed([pair for pair in library if pair.model == model], components)
    slots = []
    for (i, first), (j, second) in combinations(enumerate(components), 2):
        candidates = [each for each in among if each.key == (i, j)]
        wanted = [each for each in candidates if each.pair.id in use] or candidates
        chosen = wanted[0] if len(wanted) == 1 else None
        slots.append(PairSlot((first.name, second.name), candidates, chosen))
    return PairSelection(model, components, slots)


def substances_in(library: Sequence[SavedPair]) -> dict[str, Component]:
    """By identity, under the name that was saved first."""
    found: dict[str, Component] = {}
    for pair in reversed(library):
        for identity, name, cas in zip(
            pair.identities, pair.components, pair.cas_numbers, strict=True
        ):
            found.setdefault(identity, Component(name, cas=cas))
    return found


def _components(library: Sequence[SavedPair], names: Sequence[str]) -> list[Component]:
    names = [line for name in names if (line := one_line(name))]
    if not 2 <= len(names) <= MOST_COMPONENTS:
        raise InputError(f"components: give 2 to {MOST_COMPONENTS}, not {len(names)}")
    seen: dict[str, Component] = {}
    for name in names:
        if len(name) > LONGEST_NAME:
            raise InputError(f"components: a name has at most {LONGEST_NAME} characters")
        # A private label keeps the CAS number that it was saved with.
        saved = {
            cas
            for pair in library
            for own, cas in zip(pair.components, pair.cas_numbers, strict=True)
            if cas and own.casefold() == name.casefold()
        }
        if len(saved) > 1:
            raise InputError(
                f"components: your pairs use “{name}” for CAS {' and '.join(sorted(saved))}; "
                "give the number or a fuller name"
            )
        one = Component(name, cas=saved.pop() if saved else cas_of(Component(name)))
        if (other := seen.setdefault(identity_of(one), one)) is not one:
            raise InputError(f"components: “{other.name}” and “{name}” are one substance")
    return [*seen.values()]


def assembled(selection: PairSelection) -> AssembledSet:
    from tieline.regression.prior import USUAL_ALPHA  # loads Numba

    for slot in selection.slots:
        if slot.candidates and not slot.chosen:
            raise InputError(
                f"{' + '.join(slot.names)} has {len(slot.candidates)} saved pairs; "
                "choose the one to use"
            )
    size, model, chosen = len(selection.components), MODELS[selection.model], selection.chosen
    if not chosen:
        raise InputError(f"none of these pairs is saved for {model.title}")
    matrices = {term: np.zeros((size, size)) for term in terms_of(chosen)}
    if "alpha" in model.extras:
        matrices["alpha"] = USUAL_ALPHA * (1 - np.eye(size))
    for name, matrix in matrices.items():
        for each in chosen:
            for cell, value in each.cells(name).items():
                matrix[cell] = value
    used = {slot.names: slot.chosen.pair for slot in selection.slots if slot.chosen}
    estimated = [names for names, pair in used.items() if pair.origin == "estimate"]
    doubts = [
        f"Doubt on {' + '.join(names)}: {doubt}"
        for names, pair in used.items()
        for doubt in pair.doubts
    ]
    values = {name: matrix.tolist() for name, matrix in matrices.items()}
    return AssembledSet(
        components=[one.name for one in selection.components],
        model=model.name,
        parameters=Parameters.model_validate(values | selection.sizes()),
        origins=[
            PairOrigin(
                components=names,
                source=f"{pair.source.removesuffix('.')}. {pair.verdict}",
                temperatures=pair.temperatures,
            )
            for names, pair in used.items()
        ],
        missing_pairs=[s.names for s in selection.slots if not s.chosen or s.names in estimated],
        estimated_pairs=estimated,
        cas_numbers=[one.cas for one in selection.components],
        warnings=[*selection.remarks(), *doubts],
        version=version("tieline"),
    )
