"""What makes a kind of job. Its routes, pages and place in an archive follow from this."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel

from tieline.binary_data import DataSet
from tieline.progress import ProgressCallback
from tieline.settings import Settings
from tieline.store import jobs
from tieline.store.database import Database
from tieline.store.jobs import Job, JsonObject
from tieline.store.listing import Listing, natural
from tieline.store.workspaces import Workspace

Asked = TypeVar("Asked", bound=BaseModel)
Found = TypeVar("Found", bound=BaseModel)
Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class JobContext:
    """A job's input. Call `report` several times a second: it raises when the job must stop."""

    kind: str
    options: JsonObject
    systems: list[DataSet]
    report: ProgressCallback
    # How many cores the job may use without slowing others.
    threads: int


Runner = Callable[[JobContext], BaseModel]


@dataclass(frozen=True, kw_only=True)
class JobKind(Generic[Asked, Found]):
    name: str
    request: type[Asked]
    result: type[Found]
    # It imports the numerics when it is called, so that only a worker loads them. None for a
    # kind whose parts do the work.
    run: Callable[[Asked, JobContext], Found] | None
    # How many stored systems it works on.
    inputs: Literal["none", "one", "several"] = "none"
    # The kind of job that this is a part of. A part needs none of the fields below.
    part_of: str | None = None
    # Raises InputError for a request that cannot work, or is past the server's limits.
    admit: Callable[[Asked, Sequence[DataSet], Settings], None] = lambda *_: None
    # Whether it is known to take long, and so lets other jobs go first.
    is_lengthy: Callable[[Asked], bool] = lambda _: False
    # What a job is called until its owner names it, and its downloads if they differ.
    title: Callable[["Saved[Asked, Found]"], str] = lambda saved: saved.kind.name
    file_stem: Callable[[Found], str] | None = None
    # Its part of an address, as in /equilibria.
    collection: str = ""
    # The module whose `PAGE` has its form and figures. A name, as only the server needs it.
    page: str = ""
    # The address of its form, and the text of links to that.
    form: str = ""
    label: str = ""
    noun: str = "calculation"
    # The key of each order that its lists offer besides age and name.
    orders: Mapping[str, Callable[[Job], Any]] = field(default_factory=dict)

    @property
    def plural(self) -> str:
        return self.collection if self.noun == self.name else f"{self.noun}s"

    def add(self, workspace: Workspace, asked: Asked, systems: dict[str, DataSet]) -> Job:
        stored, lengthy = asked.model_dump(mode="json"), self.is_lengthy(asked)
        return jobs.add_job(workspace, self.name, stored, *systems, lengthy=lengthy)

    def request_of(self, job: Job) -> Asked:
        return self.request.model_validate(job.options)

    def result_of(self, database: Database, job: Job) -> Found | None:
        stored = jobs.stored_result(database, job)
        return None if stored is None else self.result.model_validate(stored)

    def check_archived(
        self, options: JsonObject, result: JsonObject | None, is_done: bool, settings: Settings
    ) -> None:
        """Raises ValueError unless a job that is stored so can be opened."""
        self._parse(self.request, options)
        if is_done:
            self._parse(self.result, result)
            self._parse(jobs.Headline, result)

    def _parse(self, model: type[Model], stored: JsonObject | None) -> Model:
        return model.model_validate_json(json.dumps(stored, allow_nan=False))

    def open(self, workspace: Workspace, job_id: str) -> "Saved[Asked, Found]":
        job = jobs.get_job(workspace, self.name, job_id)
        return Saved(self, job, self.result_of(workspace.database, job))

    def load_result(self, workspace: Workspace, job_id: str) -> Found:
        return self.open(workspace, job_id).required_result()

    def listed(
        self,
        workspace: Workspace,
        system_id: str | None = None,
        offset: int = 0,
        limit: int | None = None,
    ) -> list["Saved[Asked, Found]"]:
        """Newest first, without their results."""
        found = jobs.list_jobs(workspace, self.name, system_id, offset, limit)
        return [Saved(self, job) for job in found]

    def listing(
        self, workspace: Workspace, system_id: str | None = None
    ) -> "Listing[Saved[Asked, Found]]":
        def by_job(key: Callable[[Job], Any]) -> Callable[["Saved[Asked, Found]"], Any]:
            return lambda saved: key(saved.job)

        return Listing(
            lambda: len(jobs.list_job_ids(workspace, self.name, system_id)),
            partial(self.listed, workspace, system_id),
            lambda entries: (saved.texts for saved in entries),
            {"name": lambda saved: natural(saved.title)}
            | {name: by_job(key) for name, key in self.orders.items()},
        )

    def numbers(self, workspace: Workspace, system_id: str) -> dict[str, int]:
        """Those of one system by their ids, counted from the oldest."""
        ids = jobs.list_job_ids(workspace, self.name, system_id)
        return {job_id: number for number, job_id in enumerate(reversed(ids), 1)}


@dataclass(frozen=True)
class Saved(Generic[Asked, Found]):
    """A stored job, with its request and result typed."""

    kind: JobKind[Asked, Found]
    job: Job
    result: Found | None = None

    @cached_property
    def request(self) -> Asked:
        return self.kind.request_of(self.job)

    @property
    def title(self) -> str:
        return self.job.name or self.kind.title(self)

    @property
    def texts(self) -> list[str]:
        """What a search looks through. The words among the options are such as a model's name."""
        job = self.job
        groups = [job.options, *(each for each in job.options.values() if isinstance(each, dict))]
        choices = [each for group in groups for each in group.values() if isinstance(each, str)]
        state = [job.status, "shared" * bool(job.share_token)]
        return [job.name or "", self.kind.title(self), *job.systems.values(), *state, *choices]

    def required_result(self) -> Found:
        if self.result is None:
            raise jobs.no_result(self.job.kind, self.job.status)
        return self.result
