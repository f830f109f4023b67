"""Several solvents for one duty, side by side."""

from collections.abc import Sequence

import numpy as np

from tieline.density.layering import LayeringOptions, which_floats
from tieline.density.result import DensityResult
from tieline.equilibrium.extrapolation import SAME_TEMPERATURE
from tieline.equilibrium.stages import NoSplitError
from tieline.errors import ConvergenceError, InputError
from tieline.extraction.cautions import solvent_loss_cautions, verdict_cautions
from tieline.extraction.design import Design
from tieline.extraction.records import (
    LARGEST_RATIO,
    MOST_SOLVENTS,
    Duty,
    Extraction,
    ExtractionTask,
    SolventComparison,
    SolventOutcome,
)
from tieline.extraction.substances import duty_substances, places_in
from tieline.regression.result import FitResult, TieLine

# Times the minimum. If the ratio asked for forms no two liquids, the curve starts from these.
FALLBACKS = (1.5, 1.1, 1.01)


def compare_solvents(
    results: Sequence[FitResult],
    duty: Duty,
    densities: Sequence[DensityResult] = (),
) -> SolventComparison:
    """Each result is a fit of the duty's solute and carrier with one solvent.

    A solvent that cannot do the duty keeps its place, with a note. `densities` are the user's own.
    """
    if not 1 <= len(results) <= MOST_SOLVENTS:
        raise InputError(f"choose from 1 to {MOST_SOLVENTS} fits to compare")
    solute, carrier = duty_substances(results[0], duty)
    places = [places_in(result, solute, carrier) for result in results]
    outcomes = [
        _outcome(result, duty, own, densities) for result, own in zip(results, places, strict=True)
    ]
    notes = []
    if np.ptp([outcome.temperature for outcome in outcomes]) > SAME_TEMPERATURE:
        notes.append("The solvents are compared at different temperatures: each at its fit's own.")
    return SolventComparison(
        duty=duty, solute=solute.name, carrier=carrier.name, solvents=outcomes, notes=notes
    )


def _outcome(
    result: FitResult, duty: Duty, places: tuple[int, int, int], densities: Sequence[DensityResult]
) -> SolventOutcome:
    solute, carrier, solvent = np.eye(3)[list(places)]
    temperature, name = (
        duty.temperature or result.middle_temperature(),
        result.components[places[2]],
    )

    def at(ratio: float) -> Design:
        task = ExtractionTask(
            temperature=temperature,
            feed=(carrier + duty.solute_fraction * (solute - carrier)).tolist(),
            solvent=solvent.tolist(),
            solvent_ratio=min(ratio, LARGEST_RATIO),
            solute=result.components[places[0]],
            **duty.model_dump(include={"basis", "feed_flow", "flow_unit", "target"}),
        )
        return Design(result, task)

    try:
        probe = at(1.0)
    except InputError as error:
        raise InputError(f"the fit with {name}: {error}") from None
    outcome = SolventOutcome(solvent=name, temperature=temperature)
    least, why_none = probe.constructed_minimum
    ratio = duty.solvent_ratio or duty.times_minimum * (least or 0)
    # Without a design, the minimum and the curve still rest on the fit.
    caveats = why_none + probe.notes + verdict_cautions(result)
    if not ratio:
        return outcome.model_copy(update={"minimum_solvent_ratio": least, "notes": caveats})

    def prepared(ratio: float) -> Design:
        design = at(ratio)
        design.constructed_minimum = probe.constructed_minimum
        return design

    design = prepared(ratio)
    try:
        count, notes = design.stages_needed
    except (NoSplitError, ConvergenceError) as error:
        count, notes = None, [f"At a solvent ratio of {ratio:.3g} {duty.ratio_unit}, {error}."]
    if count:
        outcome = _with_design(outcome, result, design.extraction(count), places, densities)
    else:
        outcome.notes = notes + caveats
        others = (prepared(times * least) for times in FALLBACKS if least)
        design = (
            design if design.ratios_needed else next((d for d in others if d.ratios_needed), design)
        )
    outcome.minimum_solvent_ratio, outcome.minimum_solvent_range, _ = design.minimum
    outcome.ratios_needed = design.ratios_needed
    return outcome


def _with_design(
    outcome: SolventOutcome,
    result: FitResult,
    found: Extraction,
    places: tuple[int, int, int],
    densities: Sequence[DensityResult],
) -> SolventOutcome:
    solute, carrier, solvent = places
    extract, notes = found.extract.fractions(found.task.basis), found.notes + found.cautions
    notes += solvent_loss_cautions(result, *places)
    pairs = [(stage.raffinate.x, stage.extract.x) for stage in found.stages]
    lines = [TieLine(T=outcome.temperature, measured=pair, calculated=pair) for pair in pairs]
    options = LayeringOptions()
    layering = which_floats(result.model_copy(update={"tie_lines": lines}), options, densities)
    tops = {line.top for line in layering.tie_lines}
    differences = [abs(line.difference or 0) for line in layering.tie_lines]
    if layering.missing:
        unknown = ", ".join(dict.fromkeys(one.component for one in layering.missing))
        notes.append(f"Which liquid floats is open: the density of {unknown} is not known.")
    elif {"I", "II"} <= tops:
        notes.append("The layers change places between the stages, and do not settle there.")
    elif None in tops:
        notes.append("Which liquid floats is open: the densities are within their uncertainty.")
    elif min(differences) < options.settling_difference:
        notes.append("The densities are so close that the liquids may part slowly.")
    update = {
        "design": found,
        "solvent_lost": found.raffinate.flows[solvent],
        "purity": extract[solute] / (extract[solute] + extract[carrier]),
        "on_top": "raffinate" if tops == {"I"} else "extract" if tops == {"II"} else None,
        "density_difference": None if layering.missing else min(differences),
        "notes": notes,
    }
    return outcome.model_copy(update=update)
