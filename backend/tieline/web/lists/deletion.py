"""The question before a deletion, which names all that goes with it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field, WrapValidator

from tieline.jobs.job_kind import JobKind, Saved
from tieline.jobs.kinds import KINDS, OFFERED
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.errors import NotFoundError
from tieline.store.jobs import Job, get_job
from tieline.store.overview import count_jobs_on, jobs_on
from tieline.store.pairs import get_pair
from tieline.store.systems import get_systems
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.documents import validated
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.wording import counted, listed

router = APIRouter(route_class=PageRoute)


class Doomed(BaseModel):
    """`collection` is as in the API's addresses, such as systems or joint-fits."""

    collection: str
    ids: list[str] = Field(max_length=10_000)


@dataclass(frozen=True)
class Losses:
    """`titles` name what was chosen, and `others` what goes with it."""

    titles: Sequence[str] = ()
    plural: str = ""
    others: Sequence[str] = ()
    remarks: list[str] = field(default_factory=list)


@router.post("/deletion")
def question(
    request: Request,
    workspace: CurrentWorkspace,
    doomed: Annotated[Doomed, WrapValidator(validated)],
) -> Response:
    ids, losses = [*dict.fromkeys(doomed.ids)], Losses()
    if doomed.collection == "systems":
        losses = _of_systems(workspace, ids)
    elif doomed.collection == "pairs":
        losses = _of_pairs(workspace, ids)
    for kind in OFFERED:
        if kind.collection == doomed.collection:
            losses = _of_jobs(workspace, kind, ids)
    return render(request, "lists/deletion.html", losses=losses)


def _of_systems(workspace: Workspace, ids: Sequence[str]) -> Losses:
    systems = get_systems(workspace, ids)
    own = {system.id for system in systems}
    others = [_dependent(job, own) for job in jobs_on(workspace, own, but=FIT.name)]
    fits, links = count_jobs_on(workspace, own, FIT.name)
    if fits:
        others.insert(
            0, counted(fits, "fit") + f" and {counted(links, 'share link')}" * (links > 0)
        )
    originals = {each.corrects for each in systems if each.corrects and not each.corrected_by}
    remarks = [
        f"“{original.title}” will no longer be marked as superseded."
        for original in get_systems(workspace, originals - own)
    ]
    return Losses([system.title for system in systems], "systems", others, remarks)


def _dependent(job: Job, doomed: set[str]) -> str:
    kind, kept = KINDS[job.kind], len(job.systems.keys() - doomed)
    losses = [f"its results on {counted(kept, 'other system')}"] * (kept > 0)
    losses += ["its share link"] * bool(job.share_token)
    what = f"The {'' if job.is_finished else 'unfinished '}{kind.noun} “{Saved(kind, job).title}”"
    return f"{what}, with {listed(losses)}" if losses else what


def _of_jobs(workspace: Workspace, kind: JobKind[Any, Any], ids: Sequence[str]) -> Losses:
    jobs = []
    for job_id in ids:
        with suppress(NotFoundError):
            jobs.append(get_job(workspace, kind.name, job_id))
    titles = [Saved(kind, job).title for job in jobs]
    if kind is FIT:
        numbers: dict[str, int] = {}
        for system_id in {job.system_id for job in jobs}:
            numbers |= FIT.numbers(workspace, system_id)
        titles = [f"Fit {numbers.get(job.id)}: {Saved(kind, job).title}" for job in jobs]
    others = [
        f"The share link of “{title}”" if len(jobs) > 1 else "Its share link"
        for job, title in zip(jobs, titles, strict=True)
        if job.share_token
    ]
    remark = "What you entered goes too." if kind.inputs == "none" else "Your data stay."
    return Losses(titles, kind.plural, others, [remark])


def _of_pairs(workspace: Workspace, ids: Sequence[str]) -> Losses:
    titles = []
    for pair_id in ids:
        with suppress(NotFoundError):
            titles.append(get_pair(workspace, pair_id).title)
    return Losses(titles, "pairs", remarks=["Fits that held a pair keep its values."])
