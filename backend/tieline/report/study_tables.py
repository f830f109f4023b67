"""A study's tables: in words and rounded numbers for the page and the terminal, whole as CSV."""

from collections.abc import Iterator
from dataclasses import dataclass

from tieline.models.catalogue import MODELS
from tieline.optimize.options import OPTIMIZER_LABELS
from tieline.regression.options import OBJECTIVE_LABELS
from tieline.regression.studies.result import Best, Outcome, StudyResult, Summary
from tieline.regression.studies.statistics import Spread
from tieline.regression.verdict import Standing, Tone, standing_of
from tieline.report.tables import Cell, Line, csv_bytes, section
from tieline.wording import listed

REPEAT_HEADINGS = (
    "Best RMSD",
    "Mean ± s.d.",
    "Lowest objective RMSD",
    "Mean ± s.d.",
    "Sound",
    "Success",
)
SINGLE_HEADINGS = ("RMSD", "Objective RMSD", "Success")
EFFORT_HEADINGS = ("Parameters", "BIC", "Best at iteration", "Evaluations", "Seconds")
_NAMES = OPTIMIZER_LABELS | OBJECTIVE_LABELS | {name: each.title for name, each in MODELS.items()}
_EFFORT = ("best_iteration", "evaluations", "seconds")


@dataclass(frozen=True)
class VariantRow:
    """`mark` qualifies the row's RMSD and must be shown with it. A row may have no `cells`."""

    label: str
    mark: str
    tone: Tone
    cells: list[str]
    note: str = ""


@dataclass(frozen=True)
class VariantTable:
    title: str
    headings: tuple[str, ...]
    rows: list[VariantRow]
    note: str = ""


def readable(label: str) -> str:
    """A variant's label with names in place of codes, which JSON and CSV keep."""
    return ", ".join(_NAMES.get(part, part) for part in label.split(", "))


def system_tables(result: StudyResult) -> list[VariantTable]:
    headings = REPEAT_HEADINGS if result.options.repeats > 1 else SINGLE_HEADINGS
    return [
        VariantTable(
            f"{number + 1}. {system.name}",
            (*headings, *EFFORT_HEADINGS),
            [_row(result, summary) for summary in result.summaries if summary.system == number],
        )
        for number, system in enumerate(result.systems)
    ]


def pooled_table(result: StudyResult) -> VariantTable | None:
    """None for a single system."""
    total = len(result.systems)
    if total == 1:
        return None
    rows = [
        VariantRow(readable(variant.label), "No result", "neutral", [])
        for variant in result.variants
    ]
    for pooled in result.pooled:
        covered, unsound = len(pooled.systems), len(pooled.systems) - pooled.sound
        poor = sum(
            _standing(each.statistics.best).match == "poor"
            for each in result.summaries
            if each.variant == pooled.variant and each.system in pooled.systems and each.statistics
        )
        rows[pooled.variant] = VariantRow(
            rows[pooled.variant].label,
            f"{unsound} not sound" if unsound else f"{poor} poor" if poor else "Sound",
            "danger" if unsound or poor else "neutral",
            [
                f"{pooled.rmsd:#.3g}",
                f"{pooled.bic:.1f}",
                f"{covered} of {total}",
                f"{pooled.tie_lines}",
            ],
        )
    common = {system for pooled in result.pooled for system in pooled.systems}
    title, note = "All systems pooled", ""
    if left_out := [str(k + 1) for k in range(total) if k not in common]:
        title = "The common systems pooled"
        note = (
            f"Left out of every row, because some variant has no result there: "
            f"system{'s' * (len(left_out) > 1)} {listed(left_out)}."
        )
    return VariantTable(title, ("RMSD", "BIC", "Systems", "Tie lines"), rows, note)


def describe_success(result: StudyResult) -> str:
    fit = result.options.fit
    return (
        f"A run succeeds if {'' if fit.allow_unsound else 'it is sound and '}its objective RMSD is "
        f"within {100 * result.options.tolerance:g} % of the lowest that any "
        f"{'run, sound or not,' if fit.allow_unsound else 'sound run'} of this study reached with "
        "the same system, model and objective."
    )


def _row(result: StudyResult, summary: Summary) -> VariantRow:
    label, found = readable(result.variants[summary.variant].label), summary.statistics
    repeats, ended = result.options.repeats, summary.done + summary.failed
    notes = [f"{ended} of {repeats} runs counted."] if 0 < ended < repeats else []
    if summary.failed:
        notes.append(f"{summary.failed} of {repeats} failed: {'; '.join(summary.errors)}")
    if found is None:
        if summary.failed:
            return VariantRow(label, "Failed", "danger", [], " ".join(notes))
        return VariantRow(label, "No result", "neutral", [], " ".join(notes))
    best, lowest = found.best, f"{found.objective_rmsd.lowest:#.3g}"
    cells = [f"{best.rmsd:#.3g}", lowest]
    if repeats > 1:
        spreads = _with_deviation(found.rmsd), _with_deviation(found.objective_rmsd)
        cells = [cells[0], spreads[0], lowest, spreads[1], f"{summary.sound} of {ended}"]
    cells += [f"{summary.successes} of {ended}", str(best.fitted_parameters), f"{best.bic:.1f}"]
    cells += [f"{found.best_iteration:.0f}", f"{found.evaluations:,.0f}", f"{found.seconds:.1f}"]
    standing = _standing(best)
    return VariantRow(label, standing.label, standing.tone, cells, " ".join(notes))


def _standing(run: Best | Outcome) -> Standing:
    return standing_of(run.sound, run.rmsd, run.match, run.limit)


def _with_deviation(spread: Spread) -> str:
    return f"{spread.mean:#.3g}" + ("" if spread.std is None else f" ± {spread.std:.2g}")


def render_study_csv(result: StudyResult) -> bytes:
    parts = (_preamble, _summaries, _pooled, _runs)
    return csv_bytes(*(part(result) for part in parts))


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
        line: list[Cell | None] = [summary.system + 1, result.variants[summary.variant].label]
        line += [summary.done, summary.failed, summary.sound, summary.successes]
        if found := summary.statistics:
            best, true, own = found.best, found.rmsd, found.objective_rmsd
            line += [best.rmsd, _standing(best).label.lower(), true.mean, true.std]
            line += [own.lowest, own.mean, own.std, best.fitted_parameters, best.bic]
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
        line: list[Cell | None] = [run.system + 1, result.variants[run.variant].label]
        line += [run.repeat + 1, run.seed, run.status, run.error]
        if found := run.outcome:
            line += [
                found.rmsd,
                _standing(found).label.lower(),
                found.objective_rmsd,
                int(run.success),
            ]
            line += [getattr(found, name) for name in _EFFORT]
        yield line
