"""An extraction's stream table, and solvents side by side, for pages, text and CSV."""

from collections.abc import Iterator

from tieline.extraction.records import (
    Extraction,
    Range,
    SolventComparison,
    SolventOutcome,
    Stream,
)
from tieline.report.numbers import fraction
from tieline.report.tables import Cell, Line, Table, csv_bytes
from tieline.wording import listed

NOT_FOUND = "–"


def figures(value: float, digits: int = 3) -> str:
    """Significant figures, written in full where a plant's flows would be."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.0f}" if 10 ** (digits - 1) <= rounded < 1e9 else f"{rounded:#.{digits}g}"


def ratio_text(ratio: float | None, limits: Range | None) -> str:
    if ratio is None:
        return NOT_FOUND
    return figures(ratio) + (f" ({figures(limits[0])} to {figures(limits[1])})" if limits else "")


def stages_text(found: Extraction) -> str:
    text = str(found.stages_needed or NOT_FOUND)
    if found.stages_range is None:
        return text
    low, high = found.stages_range
    return f"{text} ({low} to {high})" if high else f"{text} ({low} or more; may not be reached)"


def headline(found: Extraction) -> str:
    count = len(found.stages)
    stages = "1 stage" if count == 1 else f"{count} {found.task.arrangement} stages"
    return f"Recovery {100 * found.recovery:.2f} % in {stages} at {found.task.temperature:g} K"


def target_facts(found: Extraction) -> dict[str, tuple[str, str]]:
    """A label and a value, by a short key."""
    task, needed = found.task, found.ratio_needed
    if task.target is None:
        return {}
    goal, unit = f"{100 * task.target:g} %", task.ratio_unit
    least = ratio_text(found.minimum_solvent_ratio, found.minimum_solvent_range)
    return {
        "stages-needed": (f"{task.arrangement.capitalize()} stages for {goal}", stages_text(found)),
        "ratio-needed": (
            f"Solvent / feed for {goal} in {task.stages} stage{'s' * (task.stages > 1)}, {unit}",
            ratio_text(needed.ratio, needed.limits) if needed else NOT_FOUND,
        ),
        "least-solvent": (f"Minimum solvent / feed, counter-current, {unit}", least),
    }


def _ends(found: Extraction) -> list[tuple[str, Stream]]:
    return [
        (n.capitalize(), getattr(found, n)) for n in ("feed", "solvent", "raffinate", "extract")
    ]


def _between(found: Extraction) -> list[tuple[str, Stream]]:
    return [
        (f"Stage {number} {name}", stream)
        for number, stage in enumerate(found.stages, start=1)
        for name, stream in (("raffinate", stage.raffinate), ("extract", stage.extract))
    ]


def stream_tables(found: Extraction) -> list[Table]:
    """Rounded for reading, with the components numbered."""
    task = found.task
    symbol = "w" if task.basis == "mass" else "x"
    header = ["Stream", task.flow_label, *(f"{symbol}{k + 1}" for k in range(len(task.feed)))]
    parts = {"Streams in and out": _ends(found)}
    parts |= {"Streams of each stage": _between(found)} if len(found.stages) > 1 else {}
    return [
        Table(
            title,
            header,
            [
                [label, figures(stream.flow, 5), *map(fraction, stream.fractions(task.basis))]
                for label, stream in streams
            ],
        )
        for title, streams in parts.items()
    ]


def stream_csv(found: Extraction) -> bytes:
    return csv_bytes(_stream_lines(found))


def _stream_lines(found: Extraction) -> Iterator[Line]:
    task, names, unit = found.task, found.components, found.task.flow_label
    yield [
        "Stream",
        f"Flow / ({unit})",
        *(f"{name}, {task.basis} fraction" for name in names),
        *(f"{name} / ({unit})" for name in names),
    ]
    for label, stream in _ends(found) + _between(found):
        yield [label, stream.flow, *stream.fractions(task.basis), *stream.flows]
    yield []
    yield ["Temperature / K", task.temperature]
    yield ["Arrangement", task.arrangement]
    yield ["Recovery", found.recovery]
    yield from target_facts(found).values()
    yield from (["Note", note] for note in found.notes + found.cautions)


def duty_text(comparison: SolventComparison) -> str:
    duty = comparison.duty
    return (
        f"Recovering {100 * duty.target:g} % of the {comparison.solute} from {duty.feed_flow:g} "
        f"{duty.flow_label} of feed: {100 * duty.solute_fraction:g} "
        f"{'mass' if duty.basis == 'mass' else 'mol'} % in {comparison.carrier}"
    )


def conclusion(comparison: SolventComparison) -> str:
    """Which solvent has the lowest minimum, and how sure that is. Empty without two minima."""
    labelled = zip(solvent_labels(comparison), comparison.solvents, strict=True)
    ranked = sorted(
        (each.minimum_solvent_ratio, label, each.minimum_solvent_range)
        for label, each in labelled
        if each.minimum_solvent_ratio is not None
    )
    if len(ranked) < 2:
        return ""
    (_, best, limits), *others = ranked
    lead = f"The lowest minimum is that of {best}"
    if limits is None or not all(theirs for _, _, theirs in others):
        return f"{lead}."
    if near := [label for _, label, theirs in others if theirs and theirs[0] <= limits[1]]:
        return f"{lead}, but its range overlaps that of {listed(near)}."
    return f"{lead}, and no other's range overlaps its own."


def solvent_labels(comparison: SolventComparison) -> list[str]:
    """Fits of one solvent are told apart by their temperatures, or else numbered."""
    own = [(each.solvent, each.temperature) for each in comparison.solvents]
    names = [name for name, _ in own]
    return [
        name
        + f", {temperature:g} K" * (names.count(name) > own.count((name, temperature)))
        + f" ({own[: k + 1].count((name, temperature))})" * (own.count((name, temperature)) > 1)
        for k, (name, temperature) in enumerate(own)
    ]


def comparison_table(comparison: SolventComparison) -> Table:
    """A column for each solvent, rounded for reading."""
    duty = comparison.duty
    labels = [
        "Temperature / K",
        f"Minimum solvent / feed, {duty.ratio_unit}",
        f"Solvent / feed, {duty.ratio_unit}",
        f"Solvent, {duty.flow_label}",
        "Counter-current stages",
        "Recovery / %",
        f"Solvent lost in the raffinate, {duty.flow_label}",
        "… as % of the solvent",
        f"Solute in the extract, {duty.basis} %",
        f"… without its solvent, {duty.basis} %",
        "On top",
        "Density difference, kg/m³",
    ]
    columns = [_column(each) for each in comparison.solvents]
    padded = [column + [NOT_FOUND] * (len(labels) - len(column)) for column in columns]
    rows: list[list[Cell]] = [[*row] for row in zip(labels, *padded, strict=True)]
    return Table("Solvents side by side", ["Solvent", *solvent_labels(comparison)], rows)


def _column(outcome: SolventOutcome) -> list[str]:
    least = ratio_text(outcome.minimum_solvent_ratio, outcome.minimum_solvent_range)
    cells, found = [f"{outcome.temperature:g}", least], outcome.design
    if found is None or outcome.solvent_lost is None or outcome.purity is None:
        return cells
    difference = outcome.density_difference
    return [
        *cells,
        figures(found.task.solvent_ratio),
        figures(found.solvent.flow),
        stages_text(found),
        f"{100 * found.recovery:.2f}",
        figures(outcome.solvent_lost),
        figures(100 * outcome.solvent_lost / found.solvent.flow),
        figures(100 * _solute_in_extract(found)),
        figures(100 * outcome.purity),
        outcome.on_top or "not known",
        NOT_FOUND if difference is None else f"{difference:.0f}",
    ]


def _solute_in_extract(found: Extraction) -> float:
    return found.extract.fractions(found.task.basis)[found.components.index(str(found.task.solute))]


def comparison_notes(comparison: SolventComparison) -> list[str]:
    """A note that holds for several solvents is given once."""
    concerned: dict[str, list[str]] = {}
    for label, outcome in zip(solvent_labels(comparison), comparison.solvents, strict=True):
        for note in outcome.notes:
            concerned.setdefault(note, []).append(label)
    return comparison.notes + [f"{'; '.join(labels)}: {note}" for note, labels in concerned.items()]


def comparison_csv(comparison: SolventComparison) -> bytes:
    table, labels = comparison_table(comparison), solvent_labels(comparison)
    curves: list[list[Cell]] = [
        [label, one.stages, one.ratio, *(one.limits or ("", ""))]
        for label, outcome in zip(labels, comparison.solvents, strict=True)
        for one in outcome.ratios_needed
    ]
    unit = comparison.duty.ratio_unit
    header = [
        "Solvent",
        "Stages",
        f"Solvent / feed, {unit}",
        "Lower 95 % limit",
        "Upper 95 % limit",
    ]
    return csv_bytes(
        [["Duty", duty_text(comparison)], *(["Note", n] for n in comparison_notes(comparison))],
        table.lines(),
        Table("Solvent needed for the target", header, curves).lines(),
        *(
            [[], [f"Streams with {label}"], *_stream_lines(outcome.design)]
            for label, outcome in zip(labels, comparison.solvents, strict=True)
            if outcome.design
        ),
    )
