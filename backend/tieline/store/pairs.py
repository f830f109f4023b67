"""The library of pair parameters. A pair refers to no job or system, so it outlives them."""

import hashlib
import json
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator
from sqlalchemy import ColumnElement, Connection, and_, delete, func, insert, select, update

from tieline.models.catalogue import MODELS
from tieline.models.parameters import ParameterSet, pairs_of
from tieline.models.terms import TERMS
from tieline.regression.options import LARGEST_ALPHA, SIMULATED
from tieline.regression.verdict import Tone
from tieline.report.exports.provenance import one_line
from tieline.store.errors import NotFoundError
from tieline.store.tables import matches, new_identifier, saved_pairs, workspaces
from tieline.store.usage import require_room, size_of
from tieline.store.workspaces import Workspace
from tieline.wording import listed

NO_SUCH_PAIR = "there is no such pair; it may have been deleted"

_NEWEST = (saved_pairs.c.created_at.desc(), saved_pairs.c.id.desc())

Line = Annotated[str, AfterValidator(one_line)]
Temperature = Annotated[float, Field(gt=0, le=1e4)]


class PairEntry(ParameterSet):
    """A parameter file of two components, and what was known of it when it was saved.

    `temperatures` are the ends of its range, in K. `verdict` is that of the result it came from.
    Pairs that share one of their `fitted_in` were in one result.
    """

    components: list[Line] = Field(min_length=2, max_length=2)
    cas_numbers: tuple[Line | None, Line | None]
    temperatures: tuple[Temperature, Temperature]
    origin: Literal["fit", "joint", "article", "estimate"]
    source: Line
    verdict: Line
    tone: Tone
    doubts: list[Line] = Field(default_factory=list)
    fitted_in: list[Line] = Field(default_factory=list)

    @property
    def title(self) -> str:
        return " + ".join(self.components)

    @property
    def identities(self) -> list[str]:
        """Comparable with `matching.identity_of`."""
        named = zip(self.cas_numbers, self.components, strict=True)
        return [cas or name.casefold() for cas, name in named]

    def fingerprint(self) -> str:
        """The same for the same numbers, whatever the substances' names and order."""
        (pair,), sizes = pairs_of(self), [self.parameters.r, self.parameters.q]
        sides = {
            identity: ({n: v for n, v in row.items() if v}, [each[k] for each in sizes if each])
            for k, identity in enumerate(self.identities)
            for row in [(pair.forward, pair.backward)[k]]
        }
        return hashlib.sha256(json.dumps([self.model, sides], sort_keys=True).encode()).hexdigest()

    @model_validator(mode="after")
    def _check_usable(self) -> Self:
        """So that whatever is saved can be held in a fit, and written for a simulator."""
        (pair,), values = pairs_of(self), self.parameters
        if self.model not in SIMULATED:
            raise ValueError(f"model: only pairs of {listed(SIMULATED)} are saved")
        if extra := values.model_dump().keys() - {*TERMS, *MODELS[self.model].extras}:
            raise ValueError(f"{self.model} has no {listed(sorted(extra))}")
        if len(set(self.identities)) < 2:
            raise ValueError(f"components: {listed(self.components)} are one substance")
        if self.temperatures[0] > self.temperatures[1]:
            raise ValueError("temperatures: the lowest comes first")
        alpha = pair.forward.get("alpha")
        if alpha is not None and not 0 < alpha == pair.backward["alpha"] <= LARGEST_ALPHA:
            raise ValueError(f"alpha: a pair has one α, above 0 and at most {LARGEST_ALPHA:g}")
        for name in values.terms:
            if max(abs(pair.forward[name]), abs(pair.backward[name])) > TERMS[name].widest:
                raise ValueError(f"{name} must lie within ±{TERMS[name].widest:,.0f}")
        return self


class SavedPair(PairEntry):
    id: str
    created_at: datetime


def save_pair(workspace: Workspace, entry: PairEntry) -> tuple[SavedPair, bool]:
    """The pair, and whether it is new. One with the same numbers keeps its source and range."""
    with workspace.database.writing() as connection:
        pair_id, is_new = insert_pair(connection, workspace, entry)
        return find_pairs(connection, saved_pairs.c.id == pair_id)[0], is_new


def insert_pair(
    connection: Connection, workspace: Workspace, entry: PairEntry, **columns: object
) -> tuple[str, bool]:
    # Two clicks may arrive together.
    own = select(workspaces.c.id).where(workspaces.c.id == workspace.id)
    connection.execute(own.with_for_update(key_share=True))
    key: dict[str, Any] = {"workspace_id": workspace.id, "fingerprint": entry.fingerprint()}
    if known := connection.execute(select(saved_pairs).filter_by(**key)).first():
        _note_results(connection, known.id, known.entry, entry.fitted_in)
        return known.id, False
    pair_id, stored = new_identifier(), entry.model_dump(mode="json")
    require_room(connection, workspace, size_of(stored))
    connection.execute(insert(saved_pairs).values(id=pair_id, entry=stored, **key, **columns))
    return pair_id, True


def merge_pairs(connection: Connection, source: Workspace, target: Workspace) -> tuple[int, int]:
    """Leaves `source` only the pairs that `target` lacks. Counts those, and the others."""
    twin, is_source = saved_pairs.alias("twin"), saved_pairs.c.workspace_id == source.id
    is_twin = twin.c.workspace_id == target.id, twin.c.fingerprint == saved_pairs.c.fingerprint
    known = select(twin.c.id, twin.c.entry, saved_pairs.c.entry).where(is_source, *is_twin)
    for pair_id, kept, other in connection.execute(known).all():
        _note_results(connection, pair_id, kept, other["fitted_in"])
    twins = delete(saved_pairs).where(is_source, select(twin.c.id).where(*is_twin).exists())
    dropped = connection.execute(twins).rowcount
    return connection.execute(select(func.count()).where(is_source)).scalar_one(), dropped


def _note_results(
    connection: Connection, pair_id: str, stored: dict[str, Any], fitted_in: list[str]
) -> None:
    if not set(fitted_in) <= set(stored["fitted_in"]):
        entry = stored | {"fitted_in": sorted({*stored["fitted_in"], *fitted_in})}
        connection.execute(update(saved_pairs).filter_by(id=pair_id).values(entry=entry))


def list_pairs(workspace: Workspace, offset: int = 0, limit: int | None = None) -> list[SavedPair]:
    """Newest first."""
    ids = select(saved_pairs.c.id).filter_by(workspace_id=workspace.id).order_by(*_NEWEST)
    wanted = ids.offset(offset).limit(limit).correlate(None)
    with workspace.database.reading() as connection:
        return find_pairs(connection, saved_pairs.c.id.in_(wanted))


def count_pairs(workspace: Workspace) -> int:
    count = select(func.count()).where(saved_pairs.c.workspace_id == workspace.id)
    with workspace.database.reading() as connection:
        return connection.execute(count).scalar_one()


def get_pair(workspace: Workspace, pair_id: str) -> SavedPair:
    with workspace.database.reading() as connection:
        found = find_pairs(connection, _own(workspace, pair_id))
    if not found:
        raise NotFoundError(NO_SUCH_PAIR)
    return found[0]


def delete_pair(workspace: Workspace, pair_id: str) -> None:
    with workspace.database.writing() as connection:
        if not connection.execute(delete(saved_pairs).where(_own(workspace, pair_id))).rowcount:
            raise NotFoundError(NO_SUCH_PAIR)


def find_pairs(connection: Connection, condition: ColumnElement[bool]) -> list[SavedPair]:
    newest = select(saved_pairs).where(condition).order_by(*_NEWEST)
    return [
        SavedPair(**row.entry, id=row.id, created_at=row.created_at)
        for row in connection.execute(newest)
    ]


def _own(workspace: Workspace, pair_id: str) -> ColumnElement[bool]:
    return and_(saved_pairs.c.workspace_id == workspace.id, matches(saved_pairs.c.id, pair_id))
