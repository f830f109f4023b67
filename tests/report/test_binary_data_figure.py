import numpy as np
import pytest
from thermo import NRTL

from tests.binary_samples import DILUTE, ENTHALPIES, ISOBAR, ISOTHERMS
from tieline.models.parameters import ParameterSet
from tieline.models.vapour import Antoine
from tieline.regression.joint.points import BinaryPoints
from tieline.regression.joint.result import BinaryFit
from tieline.regression.joint.vapour import Volatile
from tieline.report.figures.binary_data import binary_data_figure


def drawn(data, fit=None):
    return [(t.name, list(t.x), list(t.y)) for t in binary_data_figure(data, fit).data]


def test_each_kind_has_its_axes_and_a_series_for_each_level():
    assert drawn(ISOBAR) == [
        ("101.3 kPa, liquid", ISOBAR.x, ISOBAR.T),
        ("101.3 kPa, vapour", [0, 0.654, 1], [373.15, 353.0, 351.4]),
    ]
    assert drawn(ISOTHERMS) == [
        ("323.15 K, liquid", [0.2, 0.6], [24.1, 28.4]),
        ("333.15 K, liquid", [0.2, 0.6], [38.9, 45.2]),
    ]
    assert drawn(DILUTE) == [
        ("&lt;b&gt;ethanol&lt;/b&gt; in water", [298, 320], [3.8, 4.9]),
        ("water in &lt;b&gt;ethanol&lt;/b&gt;", [310], [2.6]),
    ]


def test_a_fit_adds_the_model_and_marks_what_was_left_out():
    fit = BinaryFit(data=ENTHALPIES, calculated=[-700, -300], in_fit=[True, False])
    assert drawn(ENTHALPIES, fit) == [
        ("Model", [0.2, 0.6], [-700, -300]),
        ("298.15 K", [0.2, 0.6], [-760, -330]),
        ("Not in the fit", [0.6], [-330]),
    ]


def test_on_an_isobar_the_model_is_drawn_where_it_boils():
    b, alpha = [[0, -50], [670, 0]], [[0, 0.3], [0.3, 0]]
    parameters = {"a": [[0, 0], [0, 0]], "b": b, "alpha": alpha}
    model = ParameterSet(components=ISOBAR.names, model="nrtl", parameters=parameters)
    constants = (8.1122, 1592.864, 226.184), (8.07131, 1730.63, 233.426)
    equations = [Antoine(form="log10_mmHg_C", A=A, B=B, C=C) for A, B, C in constants]
    volatiles = [Volatile(n, e, "") for n, e in zip(ISOBAR.names, equations, strict=True)]
    fit = BinaryPoints(ISOBAR, 1, volatiles).fit(model)
    (_, xs, ts), _, (_, ys, _), _ = drawn(ISOBAR, fit)
    for x, t, y, pressure in zip(xs, ts, ys, ISOBAR.values, strict=True):
        gammas = NRTL(T=t, xs=[x, 1 - x], tau_bs=b, alpha_cs=alpha).gammas()
        pure = np.exp([each.ln_kilopascals(t) for each in equations]) * fit.pressure_factors
        partial = pure * gammas * [x, 1 - x]
        assert (partial.sum(), partial[0]) == pytest.approx((pressure, y * pressure), rel=2e-4)
