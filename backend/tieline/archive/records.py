"""The format of an archive: gzipped JSON Lines. A header, the systems, jobs and pairs, an end.

Every later version must read it, so a field is never renamed or removed and a new one has a
default. `FORMAT` rises only when an older version would misread the file.
"""

from dataclasses import fields
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field

from tieline.binary_data import BinaryData
from tieline.intake.answers import Answers, RowNumber
from tieline.measurements import Basis, CloudPoint, Component, Measurements, RoleNames, StatedPair
from tieline.store.jobs import JobName, JsonObject, Status
from tieline.store.pairs import PairEntry
from tieline.store.systems import Note, SystemName

FORMAT = 1


def _in_utc(moment: datetime) -> datetime:
    if not 1970 <= moment.year < 9999:
        raise ValueError("the year is out of range")
    return moment.astimezone(UTC)


Identifier = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
Moment = Annotated[AwareDatetime, AfterValidator(_in_utc)]


class ArchiveLine(BaseModel):
    model_config = ConfigDict(
        from_attributes=True, ser_json_bytes="base64", val_json_bytes="base64", allow_inf_nan=False
    )


class Header(ArchiveLine):
    record: Literal["tieline-workspace"]
    format: int


class SystemColumns(ArchiveLine):
    """Columns of the systems table, whatever the kind of data. It `corrects` an older system."""

    id: Identifier
    created_at: Moment
    filename: str
    upload: bytes
    name: SystemName = None
    note: Note = ""
    corrects: Identifier | None = None

    def columns(self) -> dict[str, Any]:
        """Those that are stored as they come."""
        names = SystemColumns.model_fields.keys() - {"id", "corrects"}
        return {"sums": []} | self.model_dump(include={*names, "sums"})


class SystemRecord(SystemColumns):
    record: Literal["system"] = "system"
    basis: Basis
    source: str
    notes: tuple[str, ...]
    components: tuple[Component, ...]
    temperatures: list[float]
    compositions: list[tuple[list[float], list[float]]]
    cloud_points: tuple[CloudPoint, ...] = ()
    feeds: tuple[tuple[float, ...] | None, ...] = ()
    source_rows: tuple[RowNumber, ...] = ()
    pressures: list[float | None] = []
    uncertainties: list[StatedPair | None] = []
    roles: RoleNames | None = None
    sums: list[tuple[float, float]] = []
    answers: Answers = Answers()

    def data_set(self) -> Measurements:
        return Measurements(
            **{part.name: getattr(self, part.name) for part in fields(Measurements)}
        )


class BinaryRecord(SystemColumns):
    """A system of another kind than tie lines."""

    record: Literal["binary-data"] = "binary-data"
    data: BinaryData
    answers: Answers = Answers()

    def data_set(self) -> BinaryData:
        return self.data


class JobRecord(ArchiveLine):
    """Its fields are columns of the jobs table, but for the ids of its input systems."""

    record: Literal["job"] = "job"
    id: Identifier
    system_id: Identifier | None
    other_system_ids: list[Identifier] = []
    name: JobName = None
    parent_id: Identifier | None = None
    kind: str
    status: Status
    progress: float = Field(ge=0, le=1)
    error: str | None
    share_token: Identifier | None
    created_at: Moment
    started_at: Moment | None
    finished_at: Moment | None
    options: JsonObject
    convergence: list[tuple[int, float]]
    result: JsonObject | None

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(filter(None, [self.system_id, *self.other_system_ids])))


class PairRecord(ArchiveLine):
    record: Literal["pair"] = "pair"
    created_at: Moment
    pair: PairEntry


class End(ArchiveLine):
    """Shows that the file is whole, even after a browser has unpacked it."""

    record: Literal["end"] = "end"


StoredEntry = SystemRecord | BinaryRecord | JobRecord | PairRecord
