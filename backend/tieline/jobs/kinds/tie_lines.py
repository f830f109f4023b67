"""Jobs on stored tie lines: a fit, and a study whose runs are fits."""

from collections.abc import Sequence

from tieline.binary_data import DataSet, require_tie_lines
from tieline.jobs.job_kind import JobContext, JobKind, Saved
from tieline.jobs.kernels import wait_for_kernels
from tieline.published.judging import with_published
from tieline.regression.options import FitOptions
from tieline.regression.preparation import validate
from tieline.regression.result import FitResult
from tieline.regression.studies.design import StudyOptions, feasible_fits
from tieline.regression.studies.result import Outcome, StudyResult, StudySystem
from tieline.settings import Settings
from tieline.store import jobs, limits, studies
from tieline.store.database import Database
from tieline.store.jobs import Job, JsonObject
from tieline.store.studies import RunPlan, StudyPlan
from tieline.store.systems import chosen_roles, get_system
from tieline.store.workspaces import Workspace
from tieline.wording import listed


def _fit(options: FitOptions, job: JobContext) -> FitResult:
    wait_for_kernels(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.regression.fitting import fit

    return fit(require_tie_lines(job.systems[0]), options, job.report, threads=job.threads)


def _admit_fit(options: FitOptions, systems: Sequence[DataSet], settings: Settings) -> None:
    measurements = require_tie_lines(systems[0])
    limits.require_search_within_limits(options, settings, measurements)
    validate(measurements, options)


def _fit_title(fit: Saved[FitOptions, FitResult]) -> str:
    """A blend gives the result other components than the system has."""
    return " + ".join(fit.result.components if fit.result else fit.job.systems.values())


def _fit_stem(result: FitResult) -> str:
    measured = [round(line.T) for line in result.tie_lines]
    kelvins = " ".join(map(str, sorted({min(measured), max(measured)})))
    return f"{' '.join(result.components)} {kelvins}K {result.model}"


class _FitKind(JobKind[FitOptions, FitResult]):
    def result_of(self, database: Database, job: Job) -> FitResult | None:
        """With the roles that its system has now."""
        result = super().result_of(database, job)
        return result and result.with_roles(chosen_roles(database, job.system_id))


FIT = _FitKind(
    name="fit",
    request=FitOptions,
    result=FitResult,
    run=_fit,
    inputs="one",
    admit=_admit_fit,
    title=_fit_title,
    file_stem=_fit_stem,
    collection="fits",
    page="tieline.web.pages.fits",
    form="/systems/{system_id}",
    label="Data and other fits",
    noun="fit",
    orders={"rmsd": lambda job: (job.rmsd is None, job.rmsd)},
)


def add_result(workspace: Workspace, system_id: str, result: FitResult) -> str:
    """Stores a result that took no search as a fit that is done, and returns its id."""
    stored = with_published(workspace.database, result).model_dump(mode="json")
    done = jobs.ended("done") | {"progress": 1.0, "result": stored}
    return jobs.add_job(workspace, FIT.name, stored["options"], system_id, **done).id


class _StudyKind(JobKind[StudyOptions, StudyResult]):
    """It is stored as a plan and its runs, and has a result from the start."""

    def add(self, workspace: Workspace, asked: StudyOptions, systems: dict[str, DataSet]) -> Job:
        stored = [get_system(workspace, each) for each in systems]
        named = [
            StudySystem(name=s.title_with_temperature, tie_lines=s.point_count) for s in stored
        ]
        plan = StudyPlan(study=asked, systems=named)
        return studies.add_study(workspace, plan, list(systems))

    def request_of(self, job: Job) -> StudyOptions:
        return StudyPlan.model_validate(job.options).study

    def result_of(self, database: Database, job: Job) -> StudyResult:
        return studies.gather_study(database, job)

    def check_archived(
        self, options: JsonObject, result: JsonObject | None, is_done: bool, settings: Settings
    ) -> None:
        plan = self._parse(StudyPlan, options)
        limits.require_runs_within_limits(plan.study.run_count(len(plan.systems)), settings)


def _admit_study(options: StudyOptions, systems: Sequence[DataSet], settings: Settings) -> None:
    limits.require_runs_within_limits(options.run_count(len(systems)), settings)
    for measurements, fit in feasible_fits([*map(require_tie_lines, systems)], options):
        limits.require_search_within_limits(fit, settings, measurements)


def _study_title(study: Saved[StudyOptions, StudyResult]) -> str:
    compared = [name.removesuffix("s") + "s" for name, values in study.request.compare if values]
    return f"Study of {listed(compared) if compared else 'one setting'}"


def _study_stem(result: StudyResult) -> str:
    first, *others = result.systems
    return first.name + (f" and {len(others)} more" if others else "")


def _run_of_study(plan: RunPlan, job: JobContext) -> Outcome:
    wait_for_kernels(job.report)
    from tieline.regression.studies.running import run_fit

    return run_fit(require_tie_lines(job.systems[0]), plan.fit, job.report, job.threads)


STUDY = _StudyKind(
    name=studies.STUDY,
    request=StudyOptions,
    result=StudyResult,
    run=None,
    inputs="several",
    admit=_admit_study,
    title=_study_title,
    file_stem=_study_stem,
    collection="studies",
    page="tieline.web.pages.studies",
    form="/studies",
    label="Studies",
    noun="study",
)
STUDY_RUN = JobKind(
    name=studies.RUN,
    request=RunPlan,
    result=Outcome,
    run=_run_of_study,
    inputs="one",
    part_of=STUDY.name,
)
