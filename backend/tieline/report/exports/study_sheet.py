"""A study on one sheet: the systems, summaries, pooled figures and every run."""

from collections.abc import Iterator

from tieline.regression.studies.result import StudyResult
from tieline.report.exports.csv_sheet import Line, csv_bytes, section
from tieline.report.study_tables import describe_success

_EFFORT = ("best_iteration", "evaluations", "seconds")


def render_study_csv(result: StudyResult) -> bytes:
    parts = (_preamble, _summaries, _pooled, _runs)
    return csv_bytes(line for part in parts for line in part(result))


def _preamble(result: StudyResult) -> Iterator[Line]:
    yield ["Options", result.options.model_dump_json(exclude_defaults=True)]
    yield ["Success", describe_success(result)]
    yield from section("Systems", "system", "name", "tie_lines")
    for number, system in enumerate(result.systems, start=1):
        yield [number, system.name, system.tie_lines]


def _summaries(result: StudyResult) -> Iterator[Line]:
    headings = ["system", "variant", "done", "failed", "sound", "successes", "best_rmsd"]
    headings += ["best_verdict", "mean_rmsd", "std_rmsd", "lowest_objective_rmsd"]
    headings += ["mean_objective_rmsd", "std_objective_rmsd", "fitted_parameters", "bic"]
    yield from section("Summary", *headings, *(f"mean_{name}" for name in _EFFORT))
    for summary in result.summaries:
        line: Line = [summary.system + 1, result.variants[summary.variant].label]
        line += [summary.done, summary.failed, summary.sound, summary.successes]
        if found := summary.statistics:
            best, true, own = found.best, found.rmsd, found.objective_rmsd
            line += [best.rmsd, _verdict(best.sound), true.mean, _or_blank(true.std)]
            line += [own.lowest, own.mean, _or_blank(own.std), best.fitted_parameters, best.bic]
            line += [getattr(found, name) for name in _EFFORT]
        yield line


def _pooled(result: StudyResult) -> Iterator[Line]:
    yield from section("Pooled", "variant", "systems", "tie_lines", "not_sound", "rmsd", "bic")
    for each in result.pooled:
        label, covered = result.variants[each.variant].label, [str(k + 1) for k in each.systems]
        unsound = len(covered) - each.sound
        yield [label, " ".join(covered), each.tie_lines, unsound, each.rmsd, each.bic]


def _runs(result: StudyResult) -> Iterator[Line]:
    headings = ["system", "variant", "repeat", "seed", "status", "error", "rmsd", "verdict"]
    yield from section("Runs", *headings, "objective_rmsd", "success", *_EFFORT)
    for run in result.runs:
        line: Line = [run.system + 1, result.variants[run.variant].label, run.repeat + 1, run.seed]
        line += [run.status, run.error or ""]
        if found := run.outcome:
            line += [found.rmsd, _verdict(found.sound), found.objective_rmsd, int(run.success)]
            line += [getattr(found, name) for name in _EFFORT]
        yield line


def _verdict(sound: bool) -> str:
    return "sound" if sound else "not sound"


def _or_blank(value: float | None) -> str | float:
    return "" if value is None else value
