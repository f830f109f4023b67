"""Answers computed without Tieline's numerical code: `thermo`, complex steps and SciPy."""

import numpy as np
import scipy.optimize
from thermo.nrtl import NRTL_gammas
from thermo.uniquac import UNIQUAC_gammas


def ln_gamma(parameter_set, temperature, x):
    values, model = parameter_set.parameters, parameter_set.model
    m = np.array(values.a) + np.array(values.b) / temperature
    m += np.array(values.e or 0) * np.log(temperature) + np.array(values.f or 0) * temperature
    if model == "nrtl":
        return np.log(NRTL_gammas(x.tolist(), m.tolist(), values.alpha))
    if model == "uniquac":
        return np.log(UNIQUAC_gammas(x.tolist(), values.r, values.q, np.exp(m).tolist()))

    def excess(moles):
        y = moles / moles.sum()
        if model == "margules2":
            return moles.sum() * (y @ m @ y) / 2
        ternary = (m.sum() / 2 - values.Q) * y.prod() if len(y) == 3 else 0
        return moles.sum() * (y @ m @ y**2 + ternary)

    return np.array([excess(x + 1e-30j * unit).imag / 1e-30 for unit in np.eye(len(x))])


def ln_activity(parameter_set, temperature, x):
    return np.log(x) + ln_gamma(parameter_set, temperature, x)


def tie_line(parameter_set, temperature, feed, guess):
    """The two liquids of `feed` that lie nearest to `guess`."""

    def phases(ln_ratio):
        moles = feed / (1 + np.exp([-ln_ratio, ln_ratio]))
        return moles / moles.sum(axis=1, keepdims=True)

    def mismatch(ln_ratio):
        one, other = (ln_activity(parameter_set, temperature, x) for x in phases(ln_ratio))
        return one - other

    guess = np.maximum(guess, 1e-6)
    found = scipy.optimize.root(mismatch, np.log(guess[0] / guess[1]), tol=1e-13).x
    assert np.abs(mismatch(found)).max() < 1e-10
    assert np.ptp(phases(found), axis=0).max() > 0.01
    return phases(found)


def calculated(parameter_set, measurements):
    rows = zip(measurements.temperatures, measurements.compositions, strict=True)
    return np.array([tie_line(parameter_set, t, x.mean(axis=0), x) for t, x in rows])


def objective_rmsd(name, parameter_set, measurements, weights=1.0):
    measured = measurements.compositions
    weights = np.broadcast_to(weights, measured.shape)
    seen = (measured > 0).all(axis=1)
    pair_weights = np.sqrt(weights.prod(axis=1))[seen]
    ln_k = np.log(measured[:, 1][seen] / measured[:, 0][seen])
    rows = zip(measurements.temperatures, measured, strict=True)
    gammas = np.exp([[ln_gamma(parameter_set, t, x) for x in line] for t, line in rows])
    ratios = gammas[:, 0] / gammas[:, 1]
    if name == "activity":
        total = pair_weights @ np.expm1(np.abs(np.log(ratios[seen]) - ln_k))
    elif name == "one-step":
        phases = np.array(list(map(_rachford_rice, measurements.midpoints, ratios)))
        total = (weights * (phases - measured) ** 2).sum()
    else:
        phases = calculated(parameter_set, measurements)
        total = (weights * (phases - measured) ** 2).sum()
        if name == "distribution":
            total += (
                0.02**2 * pair_weights @ (np.log(phases[:, 1] / phases[:, 0])[seen] - ln_k) ** 2
            )
    return np.sqrt(total / measured.size)


def _rachford_rice(feed, k):
    amount = scipy.optimize.brentq(lambda b: feed @ ((k - 1) / (1 + b * (k - 1))), 0, 1, xtol=1e-15)
    first = feed / (1 + amount * (k - 1))
    return first, first * k
