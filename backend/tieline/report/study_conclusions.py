"""What a study shows and how sure that is, in a sentence or three."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.regression.studies.design import POSING, label_of
from tieline.regression.studies.result import Best, Run, StudyResult
from tieline.regression.studies.statistics import fisher_test, sign_test
from tieline.regression.verdict import standing_of
from tieline.report import equilibrium_study_tables
from tieline.report.study_tables import readable
from tieline.wording import counted, listed

SIGNIFICANCE = 0.05
# Differences in BIC, after Kass and Raftery, J. Am. Stat. Assoc. 90 (1995) 773.
WORTH_A_MENTION, STRONG = 2.0, 6.0
# Of the evaluations of the next cheapest.
CHEAPER = 0.9
MOST_NAMED = 3


@dataclass(frozen=True)
class Takeaway:
    """`is_sure`: it names a winner that chance does not explain."""

    headline: str
    evidence: str
    is_sure: bool = False


class _Racer(NamedTuple):
    name: str
    successes: int
    runs: int
    evaluations: float

    @property
    def score(self) -> str:
        return f"{self.successes} of {counted(self.runs, 'run')}"


def findings_of_equilibria(result: EquilibriumStudyResult) -> list[Takeaway]:
    runs = len(result.cases) * result.options.repeats
    names = equilibrium_study_tables.distinguishing_labels(result.variants)
    racers = [
        _Racer(
            name, sum(case.tallies[k].successes for case in result.cases), runs, mean.evaluations
        )
        for k, (name, mean) in enumerate(zip(names, result.overall, strict=True))
    ]
    return [_race(racers, "the global minimum")]


def findings_of(result: StudyResult) -> list[Takeaway]:
    """On the models and objectives, if they differ, and on the searches. Empty without runs."""
    if not any(summary.statistics for summary in result.summaries):
        return []
    posings, searches = (
        [
            label_of({k: v for k, v in each.choices.items() if (k in POSING) == poses})
            for each in result.variants
        ]
        for poses in (True, False)
    )
    found = [_closest(result, posings)] if len(set(posings)) > 1 else []
    if len(set(searches)) > 1 or not found:
        found.append(_most_reliable(result, posings, searches))
    return found


def _closest(result: StudyResult, posings: Sequence[str]) -> Takeaway:
    """Each model and objective has its best run on a system, whichever search found it."""
    bests: dict[str, dict[int, Best]] = defaultdict(dict)
    for summary in result.summaries:
        if summary.statistics:
            own, best = bests[readable(posings[summary.variant])], summary.statistics.best
            both = best, own.get(summary.system, best)
            own[summary.system] = min(both, key=lambda each: (not each.sound, each.rmsd))
    if len(bests) == 1:
        return Takeaway(
            f"Only {next(iter(bests))} has a result", "There is nothing to compare it with."
        )
    common = sorted(set.intersection(*map(set[int], bests.values())))
    if not common:
        return Takeaway("No winner", "No system has a result for everything that is compared.")
    rows = {name: [own[system] for system in common] for name, own in bests.items()}
    first, second, *_ = sorted(rows, key=lambda name: (_unsound(rows[name]), _bic(rows[name])))
    if _unsound(rows[first]) == len(common):
        return Takeaway("No winner", "No fit is sound.")
    headline, evidence, is_sure = _duel(first, second, rows)
    remarks = [*evidence, *_against(first, rows[first])]
    if len(common) < len(result.systems):
        remarks.append(
            f"This covers the {len(common)} of {len(result.systems)} systems on which all have a "
            "result."
        )
    if absent := sorted({*map(readable, posings)} - rows.keys()):
        remarks.append(f"There is no result for {listed(absent)}.")
    return Takeaway(headline, " ".join(remarks), is_sure and not any(_against(first, rows[first])))


def _unsound(row: Sequence[Best]) -> int:
    return sum(not best.sound for best in row)


def _bic(row: Sequence[Best]) -> float:
    return sum(best.bic for best in row)


def _duel(first: str, second: str, rows: Mapping[str, list[Best]]) -> tuple[str, list[str], bool]:
    one, other, count = rows[first], rows[second], len(rows[first])
    if _unsound(one) < _unsound(other):
        sound = f"on {count - _unsound(one)} of {count} systems, and {second} on "
        evidence = f"It is sound {sound}{count - _unsound(other)}." if count > 1 else "No other is."
        return f"{first} {'is sound most often' if count > 1 else 'is sound'}", [evidence], False
    lead = _bic(other) - _bic(one)
    if lead < WORTH_A_MENTION:
        headline = f"No winner: {first} and {second} fit about equally well"
        return headline, [f"Their BICs differ by {lead:.1f}, and less than 2 means little."], False
    evidence = f"Its BIC is {lead:.1f} below that of {second}, the next best, which is "
    evidence += "strong evidence." if lead >= STRONG else "only weak evidence."
    if count == 1:
        evidence += f" Its RMSD is {one[0].rmsd:#.3g}, against {other[0].rmsd:#.3g}."
        return f"{first} fits this system best", [evidence], lead >= STRONG
    wins = sum(mine.bic < theirs.bic for mine, theirs in zip(one, other, strict=True))
    chance = sign_test(wins, count - wins)
    is_general = 2 * wins > count and chance < SIGNIFICANCE
    record = f"It is ahead on {wins} of {count} systems, which "
    record += "chance does not explain" if is_general else "says little about other systems"
    evidences = [evidence, f"{record} (sign test, {_probability(chance)})."]
    return f"{first} fits these systems best", evidences, is_general and lead >= STRONG


def _against(name: str, row: Sequence[Best]) -> Iterator[str]:
    poor = sum(standing_of(b.sound, b.rmsd, b.match, b.limit).match == "poor" for b in row)
    for count, fault in ((_unsound(row), "is not sound"), (poor, "matches poorly")):
        if count:
            yield f"Even {name} {fault}" + f" on {counted(count, 'system')}" * (len(row) > 1) + "."


def _most_reliable(
    result: StudyResult, posings: Sequence[str], searches: Sequence[str]
) -> Takeaway:
    """Only over the repeats that every search has ended, on problems that some run solved."""
    trials: dict[tuple[int, str, int], list[Run]] = defaultdict(list)
    for run in result.runs:
        trials[run.system, posings[run.variant], run.repeat].append(run)
    runs: dict[str, list[Run]] = defaultdict(list)
    for trial in trials.values():
        statuses = {run.status for run in trial}
        for run in trial if "done" in statuses and statuses <= {"done", "failed"} else ():
            runs[readable(searches[run.variant])].append(run)
    if not runs:
        return Takeaway("No winner", "No repeat has ended for every search.")
    racers = [
        _Racer(
            name,
            sum(run.success for run in own),
            len(own),
            fmean([run.outcome.evaluations for run in own if run.outcome] or [math.inf]),
        )
        for name, own in runs.items()
    ]
    return _race(racers, "the best fit that this study accepts")


def _race(racers: Sequence[_Racer], goal: str) -> Takeaway:
    leader, *rest = sorted(racers, key=lambda racer: (-racer.successes, racer.evaluations))
    if not leader.successes:
        return Takeaway(
            "No run succeeded", f"None reached {goal}. Try more iterations, or a finish."
        )
    if not rest:
        return Takeaway(f"{leader.score} reached {goal}", "Only one variant was run.")

    def chance(other: _Racer) -> float:
        return fisher_test(leader.successes, other.successes, leader.runs)

    level = [other for other in rest if chance(other) >= SIGNIFICANCE]
    evidence = (
        f"{leader.name} reached {goal} in {leader.score}, and {rest[0].name} in "
        f"{rest[0].successes} (Fisher's exact test, {_probability(chance(rest[0]))})."
    )
    if not level:
        return Takeaway(f"{leader.name} succeeds most often", evidence, is_sure=True)
    if behind := len(rest) - len(level):
        evidence += f" Of the other variants, {behind} did clearly worse."
    cheapest, second, *_ = sorted([leader, *level], key=lambda racer: racer.evaluations)
    if cheapest.evaluations < CHEAPER * second.evaluations:
        evidence += (
            f" Of those level with the lead, {cheapest.name} takes the fewest evaluations: "
            f"{cheapest.evaluations:,.0f} a run, against {second.evaluations:,.0f}."
        )
    if leader.successes > rest[0].successes:
        return Takeaway(
            f"No clear winner: {leader.name} leads", f"{evidence} Add repeats to be sure."
        )
    tied = [racer.name for racer in (leader, *rest) if racer.successes == leader.successes]
    subject = listed(tied) if len(tied) <= MOST_NAMED else counted(len(tied), "variant")
    return Takeaway(f"No clear winner: {subject} succeed equally often", evidence)


def _probability(chance: float) -> str:
    return "p < 0.001" if chance < 0.001 else f"p = {chance:.2g}"
