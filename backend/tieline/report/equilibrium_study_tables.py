"""The tables of a study on equilibrium problems: rounded for page and terminal, whole as CSV."""

from collections.abc import Iterator, Sequence

from tieline.calculator.study.result import (
    Case,
    Contest,
    EquilibriumStudyResult,
    Overall,
    SearchVariant,
    Tally,
)
from tieline.optimize.options import FINISH_LABELS, OPTIMIZER_LABELS
from tieline.report.tables import Cell, Line, Table, csv_bytes, section

SUCCESS = (
    "A run succeeds if it ends within 0.00001 RT of the default solver's minimum, and covers at "
    "least 90 % of the way to it from the trivial solution, the unsplit feed. A near-trivial run "
    "meets only the first condition, and is no success."
)
_OBJECTIVES = {"tpdf": "tangent plane", "g": "Gibbs energy"}


def terms_of(variant: SearchVariant) -> str:
    finish = "no finish" if variant.finish == "none" else FINISH_LABELS[variant.finish]
    idle = f" or {variant.stagnation:,} idle" if variant.stagnation else ""
    return f"{finish}, {variant.iterations:,} iterations{idle}"


def label_of(variant: SearchVariant) -> str:
    return f"{OPTIMIZER_LABELS[variant.optimizer]}, {terms_of(variant)}"


def distinguishing_labels(variants: Sequence[SearchVariant]) -> list[str]:
    """The optimizer, with those of its terms that not all variants share."""
    parts = [label_of(variant).split(", ") for variant in variants]
    shared = set.intersection(*(set(each[1:]) for each in parts))
    differing = ([part for part in each[1:] if part not in shared] for each in parts)
    return [
        each[0] + f" ({', '.join(terms)})" * bool(terms)
        for each, terms in zip(parts, differing, strict=True)
    ]


def case_name(case: Case) -> str:
    return f"{case.problem + 1}. {case.name}: {_OBJECTIVES[case.objective]}"


def rivals_of(result: EquilibriumStudyResult, contest: Contest) -> tuple[str, list[str]]:
    """What the rivals share, and what tells them apart."""
    rivals = [result.variants[number] for number in contest.variants]
    if len({rival.optimizer for rival in rivals}) > 1:
        return terms_of(rivals[0]), [OPTIMIZER_LABELS[rival.optimizer] for rival in rivals]
    return OPTIMIZER_LABELS[rivals[0].optimizer], [*map(terms_of, rivals)]


def overall_grid(result: EquilibriumStudyResult) -> Table:
    rows: list[list[Cell]] = [
        [
            label_of(variant),
            _percent(overall.success_rate),
            _percent(overall.near_trivial_rate),
            f"{overall.evaluations:,.0f}",
            f"{overall.seconds:.3f}",
        ]
        for variant, overall in zip(result.variants, result.overall, strict=True)
    ]
    return Table(
        "Over all cases", ["Variant", "Success", "Near-trivial", "Evaluations", "Seconds"], rows
    )


def cases_grid(
    result: EquilibriumStudyResult, variants: Sequence[int], names: Sequence[str]
) -> Table:
    """Successes, with the mean evaluations of those runs in brackets."""
    rows: list[list[Cell]] = [
        [case_name(case), *(_cell(case.tallies[k], result.options.repeats) for k in variants)]
        for case in result.cases
    ]
    return Table("Case by case", ["Case", *names], rows)


def contest_grid(result: EquilibriumStudyResult, contest: Contest) -> Table:
    terms, names = rivals_of(result, contest)
    wins: list[list[Cell]] = [
        [label, *(_percent(steps[0][1]) for steps in profiles)]
        for label, profiles in (
            ("Cases where none ends closer", contest.distance),
            ("Cases where none is cheaper", contest.evaluations),
        )
    ]
    cases = cases_grid(result, contest.variants, names)
    return Table(terms, cases.header, [*cases.rows, *wins])


def _cell(tally: Tally, repeats: int) -> str:
    spent = tally.evaluations_of_successes
    return f"{tally.successes} of {repeats}" + ("" if spent is None else f" ({spent:,.0f})")


def _percent(share: float) -> str:
    """One failure in a thousand does not round to 100 %."""
    rounded = round(100 * share)
    if 0 < share < 1 and rounded in (0, 100):
        return "> 99 %" if rounded else "< 1 %"
    return f"{rounded} %"


def render_equilibrium_study_csv(result: EquilibriumStudyResult) -> bytes:
    return csv_bytes(_lines(result))


def _lines(result: EquilibriumStudyResult) -> Iterator[Line]:
    yield ["Options", result.options.model_dump_json()]
    yield ["Success", SUCCESS]
    for note in result.notes:
        yield ["Note", note]
    yield from section("Overall", *SearchVariant.model_fields, *Overall.model_fields)
    for variant, overall in zip(result.variants, result.overall, strict=True):
        yield [value for _, value in (*variant, *overall)]
    about = ["problem", "name", "objective", "variables", "lowest", "trivial"]
    yield from section("Cases", *about, *SearchVariant.model_fields, *Tally.model_fields)
    for case in result.cases:
        start = [case.problem + 1, *(getattr(case, name) for name in about[1:])]
        for variant, tally in zip(result.variants, case.tallies, strict=True):
            yield [*start, *(value for _, value in (*variant, *tally))]
