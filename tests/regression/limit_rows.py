"""The soundness limits of a fit, row by row: all that the tests of slopes know of its insides."""

import inspect
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from numba.extending import is_jitted

from tieline.equilibrium.binodal import trace
from tieline.equilibrium.chords import height
from tieline.equilibrium.split import SPLIT, split
from tieline.progress import Tracker
from tieline.regression.kernels.descent import Effort, Scratch, descend
from tieline.regression.kernels.evaluation import evaluate
from tieline.regression.kernels.limits import DIAGRAM, Limits
from tieline.regression.problem import Problem

MOST_LIMITS = 200
KIND_BY_FUNCTION = {
    "demand_split": "no split",
    "keep_inside": "inside",
    "keep_phases_firm": "firm",
    "guard_islands": "island",
    "_guard_cusp": "cusp",
}


@contextmanager
def problem_at(measurements, options, parameter_set):
    """The problem, and the point of these parameters in its variables."""
    with Problem.of(measurements, options, Tracker()) as problem:
        yield problem, problem.encode_parameters(parameter_set)


def parameters_at(problem, point):
    return problem.variables.decode(point)


def targets_and_loads(problem, temperature):
    _, targets, loads = problem.variables.dependence(problem.names, np.array([temperature]))
    return targets, loads[0]


def _fixed(problem):
    return problem.packed(1), problem.guard(DIAGRAM)


def limits_at(problem, point):
    """A row for each limit, from the compiled code: its slopes, then its value."""
    work = Scratch(
        np.zeros((2, sum(block.memory for block in problem.blocks))),
        np.empty((2, len(point) + 1, len(point))),
        np.empty((2, MOST_LIMITS, len(point) + 1)),
        np.zeros((2, 1), dtype=np.int64),
    )
    # A descent of one step leaves the limits of its start in the second half of its room.
    one_step, box = Effort(problem.objective, 1, 1.0, 0.0), np.vstack([problem.bounds, point])
    packed, guard = _fixed(problem)
    descend(packed, 1e-7, guard, one_step, box, work, np.array([point]), np.empty((1, 3)))
    return work.limits[1, : work.counts[1, 0]]


class Places:
    """The `kinds` of the limits at a point, and the compositions at which they were taken."""

    def __init__(self, problem, point):
        self._problem, self._traces, self._chords = problem, [], []

        def noted_trace(*arguments):
            answer = trace.py_func(*arguments)
            self._traces.append((answer, arguments[-1][: answer[0]].copy()))
            return answer

        def noted_height(mixture, one, other, share):
            self._chords.append((one.copy(), other.copy(), share))
            return height.py_func(mixture, one, other, share)

        self.kinds, _ = _interpret(problem, point, trace=noted_trace, height=noted_height)

    def values_at(self, point):
        """The limits nearby, if chords keep their ends and traced tie lines their midpoints."""
        traces, chords = iter(self._traces), iter(self._chords)

        def held_trace(mixture, *arguments):
            answer, lines = next(traces)
            for line, room in zip(lines, arguments[-1], strict=False):
                if (
                    split.py_func(mixture, line.mean(0), np.log(line[0] / line[1]), room)[0]
                    != SPLIT
                ):
                    room[:] = line
            return answer

        def held_height(mixture, *_):
            return height.py_func(mixture, *next(chords))

        kinds, values = _interpret(self._problem, point, trace=held_trace, height=held_height)
        assert kinds == self.kinds
        return np.array(values)


def _interpret(problem, point, **replaced):
    """Run the kernels as plain Python, where it can be seen who adds each limit."""
    kinds, values = [], []

    def new_limit(_, value):
        kinds.append(_kind(inspect.currentframe().f_back))
        values.append(value)
        return 0

    replaced["new_limit"] = new_limit
    ln_ratios = np.full(sum(block.memory for block in problem.blocks), np.nan)
    no_slopes = np.empty((1, 0)), Limits(np.empty((1, 1)), np.zeros(1, dtype=np.int64), 0.0)
    with pytest.MonkeyPatch.context() as patch, np.errstate(all="ignore"):
        for module in [one for name, one in sys.modules.items() if name.startswith("tieline.")]:
            for name, value in list(vars(module).items()):
                if is_jitted(value):
                    patch.setattr(module, name, replaced.get(name, value.py_func))
        evaluate.py_func(*_fixed(problem), problem.objective, point, np.inf, ln_ratios, *no_slopes)
    return kinds, values


def _kind(frame):
    function, caller = frame.f_code.co_name, frame.f_back
    if function == "keep_rival_out":
        place = "traced " if caller.f_code.co_name == "_guard_rivals" else ""
        return f"{place}rival" + (" with barrier" if frame.f_locals["by_barrier"] else "")
    if function == "_guard_outline":
        return "fold" if "FOLD" in inspect.getframeinfo(frame).code_context[0] else "neck"
    if caller.f_code.co_name == "guard_pair":
        wanted = frame.f_locals["limit"][1] > 0  # the limit grows with the gap's depth
        if "softest" in caller.f_locals:
            return "missing gap" if wanted else "coming gap"
        return "declared gap" if wanted else "stray gap"
    return KIND_BY_FUNCTION[function]
