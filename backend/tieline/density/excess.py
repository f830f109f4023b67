"""Measured excess volumes."""

import numpy as np

from tieline.arrays import Array
from tieline.density import redlich_kister
from tieline.density.points import PURE, Points
from tieline.density.result import RedlichKister

# From further away, an extrapolated pure volume errs by as much as an excess volume is large.
NEAR_ENOUGH = 0.85


def reaches_pure(points: Points, component: int) -> bool:
    """Whether a fit to these points can be followed to the pure liquid."""
    nearest, corner = points.x[:, component].argmax(), np.eye(len(points.masses))[component]
    is_near = bool(points.x[nearest, component] >= NEAR_ENOUGH)
    return is_near and points.determine(points.T[nearest], corner)


def excess_volumes(points: Points, smoothed: RedlichKister | None) -> tuple[Array, bool]:
    """V − Σ x_i V_i, NaN where a pure volume is unknown, and whether any was not measured.

    A pure liquid that its isotherm lacks is taken from the `smoothed` volumes, if data come near.
    """
    pure, measured = np.full(points.x.shape, np.nan), points.volumes
    is_estimated = False
    for i, corner in enumerate(np.eye(points.x.shape[1])):
        is_reached = reaches_pure(points, i)
        for rows in points.isotherms():
            ends = rows[points.x[rows, i] >= PURE]
            estimate = np.zeros(len(rows))
            if smoothed:
                corners = np.tile(corner, (len(rows), 1))
                estimate = redlich_kister.molar_volumes(smoothed, points.T[rows], corners)
            if len(ends):
                # The estimate carries the measurement to each point's exact temperature.
                pure[rows, i] = estimate + np.mean(measured[ends] - estimate[np.isin(rows, ends)])
            elif smoothed and is_reached:
                pure[rows, i], is_estimated = estimate, True
    excess = measured - np.where(points.x > 0, points.x * pure, 0).sum(axis=1)
    return excess, is_estimated
