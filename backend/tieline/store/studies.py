"""Studies. Each run is a job like any other; the study is their parent, which no worker takes.

The runs hold the results, and the tables are worked out whenever they are read.
"""

from collections.abc import Sequence
from datetime import timedelta

from pydantic import BaseModel, Field
from sqlalchemy import case, func, select, update

from tieline.regression.options import FitOptions
from tieline.regression.studies.design import StudyOptions, plan_runs
from tieline.regression.studies.result import Outcome, StudyResult, StudySystem
from tieline.regression.studies.summary import run_of, summarise
from tieline.store.database import Database
from tieline.store.jobs import UNFINISHED, Job, add_jobs, ended, new_job
from tieline.store.tables import jobs, now
from tieline.store.workspaces import Workspace

STUDY, RUN = "study", "study-run"


class StudyPlan(BaseModel):
    """The options of a job of the kind "study"."""

    study: StudyOptions
    systems: list[StudySystem] = Field(min_length=1)


class RunPlan(BaseModel):
    """The options of a run. `number` is its position in `plan_runs`."""

    number: int
    fit: FitOptions


def add_study(workspace: Workspace, plan: StudyPlan, system_ids: Sequence[str]) -> Job:
    started, planned = now(), plan_runs(plan.study, len(system_ids))
    study = new_job(STUDY, plan.model_dump(mode="json"))
    study |= {"status": "running", "stage": _stage(0, 0, len(planned)), "lengthy": True}
    family = [(study | {"created_at": started, "started_at": started}, system_ids)]
    for number, run in enumerate(planned):
        row = new_job(RUN, RunPlan(number=number, fit=run.options).model_dump(mode="json"))
        # Workers and archives both go by age.
        created = started + timedelta(microseconds=number + 1)
        row |= {"parent_id": study["id"], "created_at": created, "lengthy": True}
        family.append((row, [system_ids[run.system]]))
    return add_jobs(workspace, family)


def gather_study(database: Database, study: Job) -> StudyResult:
    """As far as it has got."""
    columns = select(jobs.c.options, jobs.c.status, jobs.c.result, jobs.c.error)
    with database.reading() as connection:
        rows = connection.execute(columns.where(jobs.c.parent_id == study.id))
        stored = {row.options["number"]: row for row in rows}
    plan, runs = StudyPlan.model_validate(study.options), []
    for number, planned in enumerate(plan_runs(plan.study, len(plan.systems))):
        if (row := stored.get(number)) is None:  # left out of an archive
            runs.append(run_of(planned, "cancelled"))
            continue
        outcome = row.result and Outcome.model_validate(row.result)
        runs.append(run_of(planned, row.status, outcome, row.error))
    return summarise(plan.study, StudySystem.told_apart(plan.systems), runs)


def settle_studies(database: Database) -> None:
    """Bring each running study's progress and status up to date with its runs.

    Done from outside, because runs that end at once would each think the other still at work.
    """
    runs = jobs.alias("runs")
    is_open = runs.c.status.in_(UNFINISHED)
    tally = (
        select(jobs.c.id, jobs.c.stage, jobs.c.progress)
        .add_columns(
            func.count().label("total"),
            func.count().filter(is_open).label("left"),
            func.count().filter(runs.c.status == "running").label("running"),
            func.count().filter(runs.c.status == "done").label("done"),
            func.avg(case((is_open, runs.c.progress), else_=1.0)).label("fraction"),
        )
        .join(runs, runs.c.parent_id == jobs.c.id)
        .where(jobs.c.status == "running", jobs.c.kind == STUDY)
        .group_by(jobs.c.id)
    )
    with database.reading() as connection:
        studies = connection.execute(tally).all()
    for study in studies:
        stage = _stage(study.total - study.left, study.running, study.total)
        values: dict[str, object] = {"stage": stage, "progress": round(study.fraction, 3)}
        if not study.left:
            values |= (
                ended("done") if study.done else ended("failed") | {"error": "Every run failed."}
            )
        if (values["stage"], values["progress"]) != (study.stage, study.progress):
            with database.writing() as connection:
                still_running = update(jobs).where(
                    jobs.c.id == study.id, jobs.c.status == "running"
                )
                connection.execute(still_running.values(values))


def _stage(over: int, running: int, total: int) -> str:
    return f"{over} of {total} runs ended; " + (
        f"{running} running" if running else "waiting for a free worker"
    )
