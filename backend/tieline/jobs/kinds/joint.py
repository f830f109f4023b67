"""The job that fits one set of parameters to several stored data sets."""

from collections.abc import Sequence

from tieline.binary_data import DataSet
from tieline.jobs.job_kind import JobContext, JobKind, Saved
from tieline.jobs.kernels import wait_for_kernels
from tieline.regression.joint.matching import matched
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.result import JointResult
from tieline.settings import Settings
from tieline.store import limits

MOST_IN_TITLE = 5


def _fit(options: JointOptions, job: JobContext) -> JointResult:
    wait_for_kernels(job.report)
    # Not before: the import is slow, and could not be cancelled.
    from tieline.regression.joint.fitting import fit_joint

    return fit_joint(job.systems, options, job.report, threads=job.threads)


def _admit(options: JointOptions, data_sets: Sequence[DataSet], settings: Settings) -> None:
    from tieline.regression.joint.vetting import vetted  # slow to import

    variables = vetted(matched(data_sets, options), options)
    if plan := options.plan():
        limits.require_plan_within_limits(plan, len(variables.free), settings)
    else:
        limits.require_search_within_limits(options.for_a_fit(), settings)


def _title(fit: Saved[JointOptions, JointResult]) -> str:
    """Only the result knows which names stand for one substance."""
    given = (name for system in fit.job.systems.values() for name in system.split(" + "))
    names = fit.result.components if fit.result else [*dict.fromkeys(given)]
    if len(names) > MOST_IN_TITLE:
        names = [*names[: MOST_IN_TITLE - 1], f"{len(names) - MOST_IN_TITLE + 1} more"]
    return " + ".join(names)


JOINT = JobKind(
    name="joint",
    request=JointOptions,
    result=JointResult,
    run=_fit,
    inputs="several",
    admit=_admit,
    title=_title,
    file_stem=lambda result: f"{' '.join(result.components)} {result.model}",
    collection="joint-fits",
    page="tieline.web.joint.pages",
    form="/joint",
    label="Joint fits",
    noun="joint fit",
)
