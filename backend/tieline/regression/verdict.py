"""Three answers about a result: are the phases right, how close is the match, what is it for?"""

import math
from dataclasses import dataclass
from typing import Literal

from tieline.regression.trust.records import BinaryReport, Outlook, Record, TraceError, rounded
from tieline.wording import counted, listed

Match = Literal["good", "fair", "poor"]
# What most limits the use of the parameters beyond the tie lines.
Limit = Literal["doubted", "unsteady", "unchecked", "none"]
Tone = Literal["good", "neutral", "warning", "danger"]

# Twice the median of the closest fits to published ternaries, and what they seldom exceed.
GOOD_RMSD, POOR_RMSD = 0.007, 0.015
# The factors by which a component's small fractions are missed: as a rule, and at worst.
SEVERALFOLD, GROSSLY = 3.0, 5.0

# For each limit, the end of a list's label and of a headline.
_LIMITS: dict[Limit, tuple[str, str]] = {
    "doubted": ("not for distillation", "but not for distillation"),
    "unsteady": ("keep to the measured T", "but keep to the measured temperatures"),
    "unchecked": ("binaries not checked", "but not checked for distillation"),
    "none": ("binaries plausible", "with plausible binaries"),
}


class Answer(Record):
    """`summary` is a few words, and `detail` is sentences."""

    summary: str
    detail: str
    tone: Tone


class Verdict(Record):
    headline: str
    tone: Tone
    limit: Limit
    phases: Answer
    match: Answer
    use: Answer

    def answers(self) -> dict[str, Answer]:
        return {"Phases": self.phases, "Match": self.match, "Use": self.use}


@dataclass(frozen=True)
class Findings:
    """What a verdict takes from a result. `in_fit` has the RMSD of each tie line that counted."""

    size: int
    temperatures: list[float]
    rmsd: float
    in_fit: list[float]
    sound: bool
    faults: list[str]
    binaries: list[BinaryReport]
    outlook: Outlook | None
    trace_errors: list[TraceError]
    has_prior: bool


@dataclass(frozen=True)
class Standing:
    """The verdict as a list shows it. Without a `limit`, nothing is said of the binaries."""

    sound: bool
    match: Match
    limit: Limit | None = None

    @property
    def is_usable(self) -> bool:
        return self.sound and self.match != "poor"

    @property
    def tone(self) -> Tone:
        if not self.is_usable:
            return "danger"
        if self.match == "fair" or self.limit in ("doubted", "unsteady"):
            return "warning"
        return "good" if self.limit == "none" else "neutral"

    @property
    def label(self) -> str:
        if not self.is_usable:
            return "Poor match" if self.sound else "Not sound"
        if self.limit is None:
            return f"Sound, {self.match} match"
        return f"{self.match.capitalize()} match, {_LIMITS[self.limit][0]}"


def standing_of(
    sound: bool, rmsd: float, match: Match | None = None, limit: Limit | None = None
) -> Standing:
    """Where no `match` was kept, the RMSD alone decides it."""
    by_rmsd: Match = "good" if rmsd <= GOOD_RMSD else "fair" if rmsd <= POOR_RMSD else "poor"
    return Standing(sound, match or by_rmsd, limit)


def match_of(found: Findings) -> Match:
    match = standing_of(found.sound, found.rmsd).match
    return "fair" if match == "good" and missed_traces(found) else match


def missed_traces(found: Findings) -> list[TraceError]:
    """The worst first."""
    missed = (each for each in found.trace_errors if each.median_factor >= SEVERALFOLD)
    return sorted(missed, key=lambda each: -each.median_factor)


def verdict_of(
    found: Findings, given: Match | None = None, on_match: str = "", on_use: str = ""
) -> Verdict:
    """A joint fit's match is `given` by all its data sets, and it has more to say."""
    limit = "unchecked" if on_use and _limit(found) == "none" else _limit(found)
    standing = Standing(found.sound, given or match_of(found), limit)
    headline = standing.label
    if standing.is_usable:
        fair = " and a fair match" * (standing.match == "fair")
        headline = f"Sound fit{fair}, {_LIMITS[limit][1]}"
    phases, match = _phases(found), _match(found, standing.match, on_match)
    if not standing.is_usable:  # no part of it may look like a pass
        phases, match = (
            each.model_copy(update={"tone": "neutral"}) if each.tone == "good" else each
            for each in (phases, match)
        )
    return Verdict(
        headline=headline,
        tone=standing.tone,
        limit=limit,
        phases=phases,
        match=match,
        use=_use(found, standing, on_use),
    )


def _is_unchecked(binary: BinaryReport) -> bool:
    boils = all(each and each.azeotropes is not None for each in (binary, binary.estimate))
    return not (binary.is_boiling_measured or (boils and binary.is_vapour_ideal))


def _is_borne_out(binary: BinaryReport) -> bool:
    return any(c.is_met and c.kind in ("vle", "gamma-infinity") for c in binary.published)


def _limit(found: Findings) -> Limit:
    if any(binary.doubts for binary in found.binaries):
        return "doubted"
    if found.outlook and found.outlook.changes:
        return "unsteady"
    return "unchecked" if not found.binaries or any(map(_is_unchecked, found.binaries)) else "none"


def _phases(found: Findings) -> Answer:
    if not found.sound:
        return Answer(summary="Wrong", detail=" ".join(found.faults), tone="danger")
    if not found.temperatures:
        detail = "No pair splits where its data show one liquid."
        return Answer(summary="Right", detail=detail, tone="good")
    beyond = {2: "a second miscibility gap", 3: "a third liquid or second two-liquid region"}
    absent = beyond.get(found.size, "a second gap in any pair")
    detail = f"Each measured mixture forms two liquids, without {absent}."
    return Answer(summary="Right", detail=detail, tone="good")


def _match(found: Findings, match: Match, remark: str) -> Answer:
    sentences = [f"RMSD {found.rmsd:#.3g} in mole fraction."] * bool(found.temperatures)
    sentences += filter(None, [remark])
    if 0 < (used := len(found.in_fit)) < len(found.temperatures):
        own = math.hypot(*found.in_fit) / math.sqrt(used)
        sentences.append(f"Over the {counted(used, 'tie line')} in the fit it is {own:#.3g}.")
    worst = max(found.trace_errors, key=lambda each: each.worst_factor, default=None)
    if missed := missed_traces(found):
        first, more = missed[0], f", and {len(missed) - 1} more" * (len(missed) > 1)
        sentences.append(
            f"Small fractions are missed severalfold: {first.component} in phase {first.phase} "
            f"{times(first.median_factor)}{more}."
        )
    elif worst and worst.worst_factor >= GROSSLY:
        sentences.append(
            f"A small fraction of {worst.component} in phase {worst.phase} is missed "
            f"{times(worst.worst_factor)}."
        )
    tones: dict[Match, Tone] = {"good": "good", "fair": "warning", "poor": "danger"}
    return Answer(summary=match.capitalize(), detail=" ".join(sentences), tone=tones[match])


def times(factor: float) -> str:
    return f"{rounded(factor, 2)}-fold" if factor < 1000 else "more than 1000-fold"


def _use(found: Findings, standing: Standing, remark: str) -> Answer:
    if not standing.is_usable:
        wrong = "compositions" if found.sound else "phases"
        detail = f"A simulator would predict the wrong {wrong} with these parameters."
        return Answer(summary="Do not use", detail=detail, tone="danger")
    if not (temperatures := found.temperatures):
        detail = f"No tie lines were fitted, so nothing vouches for two liquids. {remark}".strip()
        return Answer(
            summary="The measured binaries, near their data", detail=detail, tone="neutral"
        )
    task = "Extraction" if found.size > 2 else "Decanting"
    is_open = remark and _limit(found) == "none"  # the binaries are plausible, but some are missing
    sentences = [remark, "" if is_open else _on_distillation(found), _on_temperature(found)]
    if missed_traces(found):
        sentences.append("Not for solvent loss or product purity.")
    at = f" at {_span(min(temperatures), max(temperatures))}" if temperatures else ""
    return Answer(
        summary=f"{task}{at}, near the data",
        detail=" ".join(filter(None, sentences)),
        tone=Standing(True, "good", standing.limit).tone,
    )


def _on_distillation(found: Findings) -> str:
    if not found.binaries:
        return "Its binaries were not examined; fit again to have them checked for distillation."
    if doubted := [" + ".join(b.components) for b in found.binaries if b.doubts]:
        first, *others = doubted
        more = f", as {'are' if others[1:] else 'is'} {listed(others)}" if others else ""
        return f"Not for distillation, because {first} is doubted{more}."
    if unchecked := [" + ".join(b.components) for b in found.binaries if _is_unchecked(b)]:
        return (
            f"No binary is doubted, but {listed(unchecked)} could not be checked for distillation."
        )
    if all(map(_is_borne_out, found.binaries)):
        return "Also a first estimate of distillation: each binary meets published measurements."
    caveat = ", though the prior pulled them to the estimate" * found.has_prior
    return f"Also a first estimate of distillation: none of its binaries is doubted{caveat}."


def _on_temperature(found: Findings) -> str:
    if not (found.outlook and found.outlook.changes):
        return ""
    if found.outlook.steady is None:
        return "The diagram may not keep its shape between the measured temperatures."
    return f"The diagram is known to keep its shape only at {_span(*found.outlook.steady)}."


def _span(low: float, high: float) -> str:
    return f"{low:.0f} K" if f"{low:.0f}" == f"{high:.0f}" else f"{low:.0f} to {high:.0f} K"
