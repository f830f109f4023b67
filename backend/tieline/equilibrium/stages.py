"""Equilibrium stages: one alone, in cross-current and in counter-current. Flows are in moles.

A `NoSplitError` is a finding about the mixture: a flash has shown it, or a solution was followed
until a liquid ran out. Any other failure is a `ConvergenceError`, and says nothing of the mixture.
"""

from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.cascade import (
    DEEPEST,
    EXTRACT,
    RAFFINATE,
    RATIO,
    Cascade,
    Equations,
    counter_current,
    cross_current,
    side_by_side,
)
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.phase_search import UNSTABLE
from tieline.equilibrium.split import TRACE
from tieline.errors import ConvergenceError, InputError

# Of the way from one solution to the next: to show why it ends, and merely to get there.
SHORTEST_STEP, HASTY_STEP = 1e-7, 0.02
MOST_SWEEPS, SWEEPS_PER_TRY = 100, 5
# Factors on the solvent.
DETOURS = (1.5, 1 / 1.5, 4.0, 1 / 4.0, 1.05, 1 / 1.05)
# A liquid has run out when this much is left of its share of a stage.
RUN_OUT = 1e-3
# In mole fraction. A tie line that has shrunk to this is at a plait point.
MERGED = 0.02


class NoSplitError(InputError):
    """A stage does not form exactly two liquids."""


class Stages:
    """`feed` and `solvent` are mole fractions, and a `ratio` is solvent over feed, in moles."""

    def __init__(self, surface: Surface, feed: Array, solvent: Array) -> None:
        self.surface, self.feed, self.solvent = surface, feed, solvent
        self.equations = Equations(surface.mixture, feed, solvent)
        # The extract is the liquid that is more like the solvent.
        self.towards_solvent = solvent - feed

    def flows(self, cascade: Cascade) -> Array:
        """What leaves the stages, as `[stage, phase, component]`."""
        return self.equations.widened(np.exp(cascade.ln_flows))

    def cross_current(self, count: int, ratio: float) -> Cascade:
        flows, raffinate = [], self.feed
        for stage in range(1, count + 1):
            flows.append(self._settle(raffinate + ratio * self.solvent / count, stage))
            raffinate = flows[-1][RAFFINATE]
        return Cascade(self._logarithms(np.array(flows)), np.log(ratio), cross_current(count))

    def longer(self, shorter: Cascade) -> Cascade:
        """A counter-current cascade with one stage more, and the same solvent."""
        if found := self._grown(shorter) or self._relaxed(self._doubled(shorter)):
            return found
        # Add the stage at another ratio, and come back. Each point of that way is a real cascade,
        # so if the way ends, it shows why.
        for detour in np.log(DETOURS):
            aside = self._moved(shorter, RATIO, shorter.ln_ratio + detour, HASTY_STEP)[0]
            if self.is_stable(aside) and (start := self._grown(aside, is_detour=True)):
                found, has_arrived = self._moved(start, RATIO, shorter.ln_ratio, SHORTEST_STEP)
                if not self.is_stable(found):
                    continue
                if has_arrived:
                    return found
                if reason := _why_it_ends(start, found):
                    raise reason
        raise ConvergenceError(
            f"the calculation of {len(shorter) + 1} stages did not converge, which does not mean "
            "that the design is impossible; try a slightly different solvent ratio"
        )

    def reaching(self, start: Cascade, solute: int, loss: float) -> Cascade | None:
        """With the solvent that leaves `loss` of the solute in the raffinate. None if not found."""
        held, goal = self.loss_place(start, solute), np.log(loss * self.feed[solute])
        found, has_arrived = self._moved(start, held, goal, HASTY_STEP)
        return found if has_arrived and self.is_stable(found) else None

    def longer_at_same_loss(self, shorter: Cascade, solute: int, routing: Array) -> Cascade | None:
        """One stage more, and the less solvent that then does as well. None if not found."""
        start = replace(self._doubled(shorter), routing=routing)
        found = self.equations.solve(start, self.loss_place(start, solute))
        return found if found and self.is_stable(found) else None

    def loss_place(self, cascade: Cascade, solute: int) -> int:
        """Which of the unknowns is the solute in the last raffinate."""
        place = len(cascade) - 1, RAFFINATE, self.equations.present.tolist().index(solute)
        return int(np.ravel_multi_index(place, cascade.ln_flows.shape))

    def is_stable(self, cascade: Cascade) -> bool:
        phases = np.maximum(self.equations.widened(cascade.fractions), TRACE)
        return all(self.surface.stability(pair) >= 100 * UNSTABLE for pair in phases)

    def _settle(self, inflow: Array, stage: int) -> Array:
        amounts, phases = self.surface.flash(inflow / inflow.sum())
        if len(amounts) != 2:
            outcome = "a single liquid" if len(amounts) == 1 else f"{len(amounts)} liquids"
            raise NoSplitError(
                f"stage {stage} forms {outcome}, not two; change the amount of solvent"
            )
        order = np.argsort(phases @ self.towards_solvent)
        shares = (amounts[:, None] * phases)[order]
        flows: Array = inflow * shares / shares.sum(axis=0)
        return flows

    def _logarithms(self, flows: Array) -> Array:
        ln_flows: Array = np.log(np.maximum(flows[..., self.equations.present], np.exp(DEEPEST)))
        return ln_flows

    def _doubled(self, shorter: Cascade) -> Cascade:
        stage = _flattest(shorter)
        ln_flows = np.insert(shorter.ln_flows, stage, shorter.ln_flows[stage], axis=0)
        return Cascade(ln_flows, shorter.ln_ratio, counter_current(len(ln_flows)))

    def _grown(self, shorter: Cascade, is_detour: bool = False) -> Cascade | None:
        found = self.equations.solve(self._doubled(shorter))
        if found and self.is_stable(found):
            return found
        for halved in dict.fromkeys((_flattest(shorter), len(shorter) // 2, len(shorter) - 1)):
            if found := self._piped(shorter, halved):
                if self.is_stable(found):
                    return found
                return None if is_detour else self._restarted(found)
        return None

    def _piped(self, shorter: Cascade, halved: int) -> Cascade | None:
        """Two halves of a stage, side by side, are an exact solution. Pipe them into series."""
        ln_flows = np.insert(shorter.ln_flows, halved, shorter.ln_flows[halved], axis=0)
        ln_flows[halved : halved + 2] -= np.log(2)
        parallel, series = side_by_side(len(ln_flows), halved), counter_current(len(ln_flows))

        def piped(cascade: Cascade, share: float) -> Cascade:
            return replace(cascade, routing=parallel + share * (series - parallel))

        start = Cascade(ln_flows, shorter.ln_ratio, parallel)
        found, has_arrived = self.equations.follow(start, piped, HASTY_STEP)
        return found if has_arrived else None

    def _relaxed(self, start: Cascade) -> Cascade | None:
        """Flash stage after stage, as a plant starts up, until Newton's method can take over."""
        flows, inlets = self.flows(start), [self.feed, np.exp(start.ln_ratio) * self.solvent]
        for sweep in range(1, MOST_SWEEPS + 1):
            for stage, shares in enumerate(start.routing):
                inflow = shares @ np.vstack([inlets, *flows])
                try:
                    flows[stage] = self._settle(inflow, stage + 1)
                except (NoSplitError, ConvergenceError):  # on the way only: divide it as before
                    flows[stage] *= inflow / np.maximum(flows[stage].sum(axis=0), TRACE)
            if sweep % SWEEPS_PER_TRY == 0:
                found = self.equations.solve(replace(start, ln_flows=self._logarithms(flows)))
                if found and self.is_stable(found):
                    return found
        return None

    def _restarted(self, unstable: Cascade) -> Cascade | None:
        """From the true equilibrium of what each stage holds, which may be three liquids."""
        contents = self.flows(unstable).sum(axis=1)
        flows = np.array([self._settle(each, k) for k, each in enumerate(contents, start=1)])
        found = self.equations.solve(replace(unstable, ln_flows=self._logarithms(flows)))
        return found if found and self.is_stable(found) else None

    def _moved(
        self, start: Cascade, held: int, goal: float, shortest: float
    ) -> tuple[Cascade, bool]:
        """Follow the solution while the unknown `held` goes to `goal`."""
        origin = start.unknowns[held]

        def move(cascade: Cascade, share: float) -> Cascade:
            unknowns = cascade.unknowns
            unknowns[held] = origin + share * (goal - origin)
            return cascade.at(unknowns)

        return self.equations.follow(start, move, shortest, held)


def _flattest(cascade: Cascade) -> int:
    """The profile is flattest at the pinch, and that is where another stage changes least."""
    steps = np.abs(np.diff(cascade.fractions, axis=0)).max(axis=(1, 2))
    return int(steps.argmin()) if len(steps) else 0


def _why_it_ends(start: Cascade, last: Cascade) -> NoSplitError | None:
    def shares(cascade: Cascade) -> Array:
        amounts = np.exp(cascade.ln_flows).sum(axis=2)
        of_stage: Array = amounts / amounts.sum(axis=1, keepdims=True)
        return of_stage

    left, lengths = shares(last) / shares(start), np.abs(last.contrasts).max(axis=1)
    stage, phase = np.unravel_index(left.argmin(), left.shape)
    if lengths.min() < MERGED:
        cause = f"the two liquids of stage {lengths.argmin() + 1} become one"
    elif left.min() < RUN_OUT:
        cause = f"stage {stage + 1} has no {'extract' if phase == EXTRACT else 'raffinate'} left"
    else:
        return None
    advice = "more" if last.ln_ratio < start.ln_ratio else "less"
    return NoSplitError(
        f"{len(last)} stages leave the two-liquid region: {cause}; use {advice} solvent"
    )
