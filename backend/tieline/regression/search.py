"""The default search: rounds of many cheap descents, and stricter ones from the best of them."""

from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM, TIE_LINES, UNGUARDED
from tieline.regression.kernels.objectives import MISMATCH
from tieline.regression.options import FitOptions
from tieline.regression.preparation import initial_parameters
from tieline.regression.problem import Batch, Problem, differences, distinct
from tieline.regression.schedule import FINISHED, is_pinned, schedule_of
from tieline.regression.selection import (
    ANOTHER_SET,
    MISLED,
    Candidate,
    acceptable,
    candidate_at,
    choose,
)
from tieline.regression.starts import offspring, random_starts
from tieline.regression.thinning import Thinning

PARENTS, REMEMBERED = 8, 60
# The share of random starts among offspring.
RANDOM_LATER = 0.2
# A round that gains less than 0.5 % in the RMSD is idle.
GAIN = 1.005**2
# The values of α that users try before they fit it.
USUAL_ALPHAS = (0.2, 0.3)
SHARE_OF_SIMPLER = 0.4
# If the guard misled a search, but a sound fit this near its promise is known, a brief one follows.
WITHIN_REACH = 1.5**2


def best_fits(problem: Problem, seeds: Array | None = None) -> list[Candidate]:
    """The answer and its alternatives. It is never worse than the simpler fits it contains."""
    if initial := initial_parameters(problem.names, problem.options):
        problem.tracker.advance(0.0, "Improving the given parameters")
        return choose(problem, improve(problem, problem.encode_parameters(initial)), [])
    if len(problem.systems) > 1 and seeds is not None and len(seeds):  # from `piecewise`
        found = refine(problem, seeds, wary=False)
        fits = choose(problem, found, [])
        if _is_misled(problem, found, fits[0]):
            fits = choose(problem, refine(problem, seeds, wary=True), [], fits)
        if acceptable(problem, fits[0]):
            return fits
    tracker, contained = problem.tracker, _simpler_options(problem)
    share = SHARE_OF_SIMPLER if contained else 0.0
    simpler, seeds = [], np.empty((0, len(problem.centre))) if seeds is None else seeds
    for number, options in enumerate(contained):
        part = share * number / len(contained), share * (number + 1) / len(contained)
        try:
            nested = Problem(problem.blocks, options, tracker, problem.threads)
        except InputError:  # a fixed or bounded parameter that the simpler model lacks
            continue
        with nested, tracker.part(*part):
            fits = best_fits(nested) if len(nested.centre) else []
        points = [problem.encode_parameters(fit.parameter_set) for fit in fits]
        seeds = np.vstack([seeds, *points])
        simpler += [c for point in points[:1] if (c := candidate_at(problem, point))]
    random = np.random.default_rng(problem.options.seed)
    with tracker.part(share, 0.85):
        found = search(problem, random, seeds, wary=False)
    tracker.advance(0.85, "Checking soundness")
    fits = choose(problem, found, simpler)
    if not _is_misled(problem, found, fits[0]):
        return fits
    with tracker.part(0.85, 0.98):
        seeds = np.vstack([found.points[:4], *(fit.point for fit in fits)])
        promised = found.penalised.min(initial=np.inf)
        is_near = acceptable(problem, fits[0]) and fits[0].cost <= WITHIN_REACH * promised
        found = search(problem, random, seeds, wary=True, brief=is_near)
    fits = choose(problem, found, simpler, fits)
    if problem.systems and is_pinned(problem) and not fits[0].sound:
        return _from_the_closest(problem, fits)
    return fits


def _is_misled(problem: Problem, found: Batch, answer: Candidate) -> bool:
    promised = MISLED * found.penalised.min(initial=np.inf) + problem.negligible_cost
    is_kept = acceptable(problem, answer) and answer.cost <= promised
    return not (problem.options.allow_unsound or is_kept)


def _from_the_closest(problem: Problem, unsound: list[Candidate]) -> list[Candidate]:
    """A prior can herd every start into one unsound basin. The tie lines alone lead elsewhere."""
    blocks = [replace(system, trace_weight=0.0, kept_miscible=()) for system in problem.systems]
    options = problem.options.model_copy(update={"aim": "closest"})
    plain = Problem(blocks, options, problem.tracker, problem.threads, problem.variables)
    with plain, problem.tracker.part(0.98, 1.0):
        points = np.array([fit.point for fit in best_fits(plain)])
    problem.tracker.forget()
    known = [candidate for point in points if (candidate := candidate_at(problem, point))]
    return choose(problem, refine(problem, points, wary=True), [], [*unsound, *known])


def _simpler_options(problem: Problem) -> list[FitOptions]:
    options = problem.options
    changes: list[dict[str, object]] = []
    if is_pinned(problem) or len(problem.systems) > 1:
        return []
    if options.terms:
        changes = [{"terms": options.terms[:-1]}]
    elif options.alpha == "fit":
        changes = [{"alpha": alpha} for alpha in USUAL_ALPHAS]
    elif simpler := problem.variables.model.simpler:
        changes = [{"model": simpler}]
    return [options.model_copy(update=change) for change in changes]


def search(
    problem: Problem,
    random: np.random.Generator,
    seeds: Array,
    wary: bool,
    brief: bool = False,
) -> Batch:
    """Distinct good points, the best first. `seeds` are points worth starting from.

    A `wary` search is slower: it looks closer, at every temperature, and forgives less. A `brief`
    one relies on its seeds.
    """
    tracker, schedule = problem.tracker, schedule_of(problem, len(seeds) > 0, wary, brief)
    scouted, random_rounds, patience = schedule.scouted, schedule.random_rounds, schedule.patience
    strangers = round(RANDOM_LATER * scouted)
    best, tried = refine(problem, seeds, wary), seeds
    last_gain, lowest, agreeing, thinning = 0, np.inf, 0, Thinning(problem)
    if not random_rounds:  # the seeds are an earlier search's, and count as a round
        last_gain, lowest = -1, best.penalised.min(initial=np.inf)
    for round_ in range(schedule.rounds):
        stage = (
            "Searching from many starts" if round_ < random_rounds else "Improving the best fits"
        )
        left = min(max(last_gain, 1) + patience + 1 - round_, schedule.agreeing - agreeing)
        tracker.advance(round_ / (round_ + left), stage)
        if round_ < random_rounds or not len(best):
            starts = random_starts(problem, random, scouted)
        else:
            children = offspring(problem, random, best.points[:PARENTS], scouted - strangers)
            starts = np.concatenate([children, random_starts(problem, random, strangers)])
        scouts = _scout(thinning.draw(), starts)
        fresh = distinct(scouts, schedule.refined, avoided=tried).points
        refined = refine(problem, fresh, wary)
        tried = np.concatenate([tried, fresh, refined.points])
        best = distinct(best + refined, REMEMBERED)
        tracker.iterations += 1
        if len(best):
            tracker.record(problem.rmsd(best.penalised[0]))
            if GAIN * best.penalised[0] + problem.negligible_cost < lowest:
                last_gain, lowest, agreeing = round_, best.penalised[0], 0
                tracker.best_iteration = tracker.iterations
            agreeing += _agrees(problem, scouts, refined, best)
        if round_ >= last_gain + patience or agreeing >= schedule.agreeing:
            break
    return best


def _agrees(problem: Problem, scouts: Batch, refined: Batch, best: Batch) -> bool:
    """Whether a round has found as good a fit as the best, or came upon that very one."""
    ceiling = GAIN * best.penalised[0] + problem.negligible_cost
    is_revisited = (differences(scouts.points, best.points[0]) < ANOTHER_SET).any()
    return bool(is_revisited or (refined.penalised <= ceiling).any())


def explore(problem: Problem) -> Batch:
    """Good points, unjudged: near the given parameters if there are any."""
    if initial := initial_parameters(problem.names, problem.options):
        return improve(problem, problem.encode_parameters(initial))
    random = np.random.default_rng([problem.options.seed, 1])
    return search(problem, random, np.empty((0, len(problem.centre))), wary=False)


def improve(problem: Problem, point: Array) -> Batch:
    """Descend from `point`, both directly and by way of matching activities."""
    return refine(problem, np.vstack([point, _scout(problem, point[None]).points]), wary=False)


def _scout(problem: Problem, starts: Array) -> Batch:
    """Match activities first, because the objective is flat where the model does not split.

    Every other start then ignores soundness for a while: some sound optima lie behind unsound land.
    """
    free, light = problem.guard(UNGUARDED), problem.guard(TIE_LINES)
    points = np.array(starts)
    # Only a few steps, or the starts would lose their variety.
    brief = np.arange(len(points)) % 4 < 2
    for rows, steps in ((brief, 1), (~brief, 3)):
        matching = Effort(MISMATCH, iterations=steps, tolerance=1e-2)
        points[rows] = problem.descend(points[rows], free, matching).points
    loose = Effort(problem.objective, iterations=8, tolerance=1e-2)
    points[::2] = problem.descend(points[::2], free, loose).points
    return problem.descend(points, light, loose._replace(iterations=9, strictness=20.0))


def refine(problem: Problem, points: Array, wary: bool) -> Batch:
    guard, severity = problem.guard(DIAGRAM, 1 + wary, everywhere=wary), 4 if wary else 1
    rough = Effort(problem.objective, iterations=25, strictness=40.0 * severity, tolerance=3e-3)
    fine = Effort(problem.objective, iterations=30, strictness=400.0 * severity, tolerance=1e-3)
    finalists = distinct(problem.descend(points, guard, rough), FINISHED).points
    return problem.descend(finalists, guard, fine)
