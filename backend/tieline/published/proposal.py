"""A small, consistent choice of published binary data for a joint fit with some tie lines."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from tieline.measurements import Measurements
from tieline.published.finding import Literature
from tieline.published.screening import STEP, Screened, screened
from tieline.published.sets import LoadedSet, load_sets
from tieline.regression.joint.matching import MOST_DATA_SETS, identity_of
from tieline.store.published import PublishedSet

# In ln P. Vapour-liquid data this near to 1 atm speak for distillation.
NEAR_BOILING = 0.7


@dataclass(frozen=True)
class Proposal:
    """By the id of a set: why it is `chosen`, and the `flaws` of those that cannot be."""

    sets: list[PublishedSet]
    chosen: dict[str, str]
    flaws: dict[str, str]


def proposal_for(literature: Literature, data: Measurements) -> Proposal:
    temperatures = float(data.temperatures.min()), float(data.temperatures.max())
    chosen: dict[PublishedSet, str] = {}
    flaws: dict[str, str] = {}
    for pair in itertools.combinations(range(len(data.names)), 2):
        sets = screened(literature, pair, temperatures)
        flaws |= {each.about.id: each.flaw for each in sets if each.flaw}
        names = [data.names[k] for k in pair]
        chosen |= {each.about: why for each, why in _choice(sets, names)}
    kept = [*chosen][: MOST_DATA_SETS - 1]
    return Proposal(kept, {each.id: chosen[each] for each in kept}, flaws)


def _choice(sets: Sequence[Screened], names: Sequence[str]) -> Iterator[tuple[Screened, str]]:
    """For each purpose, the best set that agrees with those before it."""
    taken: list[Screened] = []

    def of(kind: str) -> list[Screened]:
        return [each for each in sets if each.data.kind == kind and not each.flaw]

    def nearness(each: Screened) -> float:
        return each.cost + each.distance / STEP

    boiling = [each for each in of("vle") if each.from_boiling < NEAR_BOILING]
    purposes: list[tuple[str, list[Screened], Callable[[Screened], float]]] = [
        ("boiling near 1 atm", boiling, lambda each: each.cost + 2 * each.from_boiling),
        ("bubble points nearest to your temperatures", of("vle"), nearness),
        *(
            (f"traces of {name}", [e for e in of("gamma-infinity") if k in e.solutes], nearness)
            for k, name in enumerate(names)
        ),
        ("the change with temperature", of("excess-enthalpy"), nearness),
    ]
    for why, candidates, cost in purposes:
        agreeing = (c for c in candidates if all((c.disagreement(t) or 0) <= 1 for t in taken))
        best = min(agreeing, key=cost, default=None)
        if best is None or best in taken:
            continue
        # A second set of bubble points must bring other temperatures.
        if not any(
            t.data.kind == "vle" == best.data.kind and _is_no_nearer(best, t) for t in taken
        ):
            taken.append(best)
            yield best, why


def _is_no_nearer(one: Screened, other: Screened) -> bool:
    return one.distance > other.distance - STEP / 3


def for_joint_fit(literature: Literature, sets: Sequence[PublishedSet]) -> list[LoadedSet]:
    """Renamed wherever the joint fit would not know a component for one of the literature's own."""
    found = []
    for each in load_sets(literature.database, sets):
        theirs = dict(zip(each.about.substances, each.components, strict=True))
        differing = {
            substance: own
            for substance, own in literature.by_substance.items()
            if substance in theirs
            # A joint fit names its components as tie lines do.
            and (
                each.about.kind == "tie-lines" or identity_of(own) != identity_of(theirs[substance])
            )
        }
        found.append(each.renamed(differing))
    return found
