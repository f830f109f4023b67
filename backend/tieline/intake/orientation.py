"""Which liquid is which, where a table swaps its phases from row to row."""

import numpy as np

from tieline.arrays import Array, Indices


def swapped_rows(measured: Array) -> Indices:
    """1 for each tie line that lists its phases the other way round than most do, else 0."""
    contrasts = measured[:, 0] - measured[:, 1]
    along = contrasts @ np.linalg.eigh(contrasts.T @ contrasts)[1][:, -1]
    usual = np.sign(along).sum() or along[0]
    return np.array(along * usual < 0, dtype=np.int64)


def usual_contrast(measured: Array) -> Array:
    """The mean of phase I less phase II, in the order of most rows."""
    signs = 1 - 2 * swapped_rows(measured)
    contrast: Array = signs @ (measured[:, 0] - measured[:, 1]) / len(measured)
    return contrast
