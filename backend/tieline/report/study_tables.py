"""A study's tables in words and rounded numbers, for the page and the terminal alike."""

from dataclasses import dataclass

from tieline.regression.studies.result import StudyResult, Summary
from tieline.regression.studies.statistics import Spread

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


@dataclass(frozen=True)
class VariantRow:
    """`mark` qualifies the row's RMSD and must be shown with it. A row may have no `cells`."""

    label: str
    mark: str
    is_sound: bool
    cells: list[str]
    note: str = ""


@dataclass(frozen=True)
class VariantTable:
    title: str
    headings: tuple[str, ...]
    rows: list[VariantRow]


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
    rows = [VariantRow(variant.label, "No result", False, []) for variant in result.variants]
    for pooled in result.pooled:
        covered, unsound = len(pooled.systems), len(pooled.systems) - pooled.sound
        missing = ", ".join(str(k + 1) for k in range(total) if k not in pooled.systems)
        rows[pooled.variant] = VariantRow(
            result.variants[pooled.variant].label,
            f"{unsound} not sound" if unsound else "Sound",
            not unsound,
            [
                f"{pooled.rmsd:#.3g}",
                f"{pooled.bic:.1f}",
                f"{covered} of {total}",
                f"{pooled.tie_lines}",
            ],
            missing and f"Without system {missing}: compare it only with rows that lack the same.",
        )
    return VariantTable("All systems pooled", ("RMSD", "BIC", "Systems", "Tie lines"), rows)


def describe_success(result: StudyResult) -> str:
    fit = result.options.fit
    return (
        f"A run succeeds if {'' if fit.allow_unsound else 'it is sound and '}its objective RMSD is "
        f"within {100 * result.options.tolerance:g} % of the lowest that any "
        f"{'run, sound or not,' if fit.allow_unsound else 'sound run'} of this study reached with "
        "the same system, model and objective."
    )


def _row(result: StudyResult, summary: Summary) -> VariantRow:
    label, found = result.variants[summary.variant].label, summary.statistics
    repeats, ended = result.options.repeats, summary.done + summary.failed
    notes = [f"{ended} of {repeats} runs counted."] if 0 < ended < repeats else []
    if summary.failed:
        notes.append(f"{summary.failed} of {repeats} failed: {'; '.join(summary.errors)}")
    if found is None:
        return VariantRow(
            label, "Failed" if summary.failed else "No result", False, [], " ".join(notes)
        )
    best, lowest = found.best, f"{found.objective_rmsd.lowest:#.3g}"
    cells = [f"{best.rmsd:#.3g}", lowest]
    if repeats > 1:
        spreads = _with_deviation(found.rmsd), _with_deviation(found.objective_rmsd)
        cells = [cells[0], spreads[0], lowest, spreads[1], f"{summary.sound} of {ended}"]
    cells += [f"{summary.successes} of {ended}", str(best.fitted_parameters), f"{best.bic:.1f}"]
    cells += [f"{found.best_iteration:.0f}", f"{found.evaluations:,.0f}", f"{found.seconds:.1f}"]
    return VariantRow(
        label, "Sound" if best.sound else "Not sound", best.sound, cells, " ".join(notes)
    )


def _with_deviation(spread: Spread) -> str:
    return f"{spread.mean:#.3g}" + ("" if spread.std is None else f" ± {spread.std:.2g}")
