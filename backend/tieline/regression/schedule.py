"""How many starts and rounds the default search takes."""

import math
from dataclasses import dataclass

from tieline.regression.problem import Problem

# In each round: so many starts are scouted, so many of those refined, and so many finished.
# Up to twice as many with more variables than a ternary's six.
SCOUTED, REFINED, FINISHED = 110, 10, 4
# Rounds of random starts alone; later ones are mostly offspring of the best points.
RANDOM_ROUNDS = 2
# Idle rounds for each variable, and in all.
PATIENCE, MOST_PATIENCE = 0.6, 10
# With a prior, this share of the starts and of the patience will do.
PRIOR_SHARE = 0.35
# Rounds that must reach the best fit, for a ternary's six variables and for twelve or more.
FEWEST_AGREEING, MOST_AGREEING = 3, 6
# Beyond four components, random starts seldom win, and small rounds of offspring do as well.
FEWEST_SCOUTED, FEWEST_ROUNDS = 64, 8
BRIEF_ROUNDS, MOST_ROUNDS = 3, 15


@dataclass(frozen=True)
class Schedule:
    """A search ends after `rounds`, or `patience` idle ones, or once `agreeing` found the best."""

    scouted: int
    random_rounds: int
    rounds: int
    patience: int
    agreeing: float

    @property
    def refined(self) -> int:
        return max(self.scouted * REFINED // SCOUTED, FINISHED)


def is_pinned(problem: Problem) -> bool:
    """A prior, or data on the binaries, leave few basins."""
    has_binaries = any(block.count for block in problem.blocks if block not in problem.systems)
    return has_binaries or problem.options.aim == "simulation"


def schedule_of(problem: Problem, has_seeds: bool, wary: bool, brief: bool) -> Schedule:
    options, size, components = problem.options, len(problem.centre), len(problem.names)
    patience = min(max(round(PATIENCE * size), RANDOM_ROUNDS), MOST_PATIENCE)
    scouted, random_rounds = SCOUTED * min(max(size / 6, 1), 2), RANDOM_ROUNDS
    if is_pinned(problem) and not wary:
        patience, scouted = max(round(PRIOR_SHARE * patience), 1), PRIOR_SHARE * scouted
        random_rounds = 0 if has_seeds else 1
    patience = options.stagnation or patience
    rounds, agreeing = 4 * patience, math.inf
    if problem.is_plain and not options.stagnation:
        if wary or not has_seeds:  # rounds agree too readily with the fit of a simpler model
            agreeing = min(max(size // 2, FEWEST_AGREEING), MOST_AGREEING)
            rounds = min(rounds, MOST_ROUNDS)
        if components > 4:
            scouted = max(scouted * (4 / components) ** 3, FEWEST_SCOUTED)
            rounds = max(math.comb(components, 2) // 2, FEWEST_ROUNDS)
        if brief:
            rounds, random_rounds = BRIEF_ROUNDS, 1
    scouted = options.population or round(scouted)
    return Schedule(scouted, random_rounds, options.iterations or rounds, patience, agreeing)
