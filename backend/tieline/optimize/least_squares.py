"""One Levenberg-Marquardt step under bounds and one-sided penalties.

The step s minimises |r + J s|² + weight · Σ min(c + A s, 0)² + damping · |s|². Rows of A that are
satisfied now but would not be after the step are included, so a search slides along a limit
instead of bouncing off it.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inner, matrix, vector
from tieline.optimize.cholesky import factorize, solve

MOST_ROUNDS = 8


@inner
def add_residual(normal: Array, value: float, slopes: Array) -> None:
    """Add to the lower triangle of JᵀJ, and to Jᵀr in the last row of `normal`."""
    for v in range(len(slopes)):
        normal[len(slopes), v] += value * slopes[v]
        for u in range(v + 1):
            normal[v, u] += slopes[v] * slopes[u]


@inner
def add_soft_residual(normal: Array, value: float, slopes: Array, knee: float) -> float:
    """Like `add_residual`, but the cost, which is returned, grows only linearly beyond `knee`.

    This is the pseudo-Huber loss, by reweighting. It scales `slopes` in place.
    """
    stretch = math.sqrt(1 + (value / knee) ** 2)
    for v in range(len(slopes)):
        slopes[v] /= math.sqrt(stretch)
    add_residual(normal, value / math.sqrt(stretch), slopes)
    return 2 * value * value / (1 + stretch)


@inner
def _after(limit: Array, step: Array) -> float:
    value = float(limit[-1])
    for v in range(len(step)):
        value += limit[v] * step[v]
    return value


@inner
def bounded_step(
    normal: Array, limits: Array, weight: float, damping: float, room: Array, step: Array
) -> float:
    """Fill `step`, between `room[0]` and `room[1]`, and return the change it should bring.

    Each row of `limits` is one row of A followed by its c.
    """
    size = len(step)
    system, reduced, factor = matrix(size + 1, size), matrix(size, size), matrix(size, size)
    held, active, scaled = vector(size), vector(len(limits)), vector(size)
    root = weight**0.5
    for v in range(size):
        step[v] = held[v] = 0.0
    for r in range(len(limits)):
        active[r] = 1.0 if limits[r, -1] < 0 else 0.0

    for attempt in range(MOST_ROUNDS):
        for v in range(size + 1):
            for u in range(min(v + 1, size)):
                system[v, u] = normal[v, u] + (damping if u == v else 0.0)
        for r in range(len(limits)):
            if active[r]:
                for v in range(size):
                    scaled[v] = root * limits[r, v]
                add_residual(system, root * limits[r, -1], scaled)
        for v in range(size):
            if attempt == 0 and room[1 if system[size, v] < 0 else 0, v] == 0:
                held[v] = 1.0
        for v in range(size):
            scaled[v] = step[v] if held[v] else -system[size, v]
            for u in range(size):
                if held[u] and not held[v]:
                    scaled[v] -= system[max(u, v), min(u, v)] * step[u]
                if u <= v:
                    reduced[v, u] = (1.0 if u == v else 0.0) if held[u] or held[v] else system[v, u]
        if not factorize(reduced, 0.0, factor):
            return 0.0
        solve(factor, scaled)

        settled = True
        for v in range(size):
            step[v] = min(max(scaled[v], room[0, v]), room[1, v])
            if step[v] != scaled[v]:
                held[v], settled = 1.0, False
        for r in range(len(limits) if settled else 0):
            violated = 1.0 if _after(limits[r], step) < 0 else 0.0
            # Late rounds only add rows, which rules out a cycle.
            if violated > active[r] or (violated < active[r] and attempt < MOST_ROUNDS // 2):
                active[r], settled = violated, False
        if settled:
            break

    change = 0.0
    for v in range(size):
        change += step[v] * (2 * normal[size, v] + normal[v, v] * step[v])
        for u in range(v):
            change += 2 * normal[v, u] * step[v] * step[u]
    for r in range(len(limits)):
        change += weight * (min(_after(limits[r], step), 0.0) ** 2 - min(limits[r, -1], 0.0) ** 2)
    return change
