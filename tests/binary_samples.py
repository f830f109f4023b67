"""One small data set of each kind other than tie lines."""

from tieline.binary_data import BinaryData
from tieline.measurements import Component

PAIR = Component("<b>ethanol</b>", 46.069, cas="64-17-5"), Component("water")
ISOBAR = BinaryData(
    kind="vle",
    components=PAIR,
    T=[373.15, 359.6, 353.0, 351.4],
    x=[0, 0.1, 0.5, 1],
    values=[101.3, 101.325, 101.4, 101.3],
    y=[0, None, 0.654, 1],
    source="made up",
    notes=["A note."],
)
ISOTHERMS = BinaryData(
    kind="vle",
    components=PAIR,
    T=[323.15, 333.15, 323.15, 333.15],
    x=[0.6, 0.2, 0.2, 0.6],
    values=[28.4, 38.9, 24.1, 45.2],
    uncertainties=[0.1, None, 0.2, 0.1],
)
DILUTE = BinaryData(
    kind="gamma-infinity", components=PAIR, T=[298, 320, 310], x=[0, 0, 1], values=[3.8, 4.9, 2.6]
)
ENTHALPIES = BinaryData(
    kind="excess-enthalpy", components=PAIR, T=[298.15] * 2, x=[0.2, 0.6], values=[-760, -330]
)
SAMPLES = [ISOBAR, ISOTHERMS, DILUTE, ENTHALPIES]
