import random

import pytest
from scipy import constants

from tieline.errors import InputError
from tieline.intake.typed_numbers import AmbiguousNumberError, plain_entries, plain_number
from tieline.intake.typed_units import without_units


def read(text, label):
    return float(plain_number(without_units(text, label)))


@pytest.mark.parametrize(
    ("text", "label", "value"),
    [
        ("298.15 K", "Temperature / K", 298.15),
        ("298,15K", "At T / K", 298.15),
        (" 298.15 kelvin ", "T / K", 298.15),
        ("2.9815e2 K", "T / K", 298.15),
        ("25 °C", "T / K", 298.15),
        ("−10ºC", "Holds from T / K", 263.15),
        ("25 ℃", "water, Tc / K", 298.15),
        ("70 °C", "Near / K", 343.15),
        ("31 °C", "CO2, Tc / K", 304.15),
        ("77 F", "Temperature / K", 298.15),
        ("298.15 K", "Temperature / C", 25),
        ("-300 K", "b13 / K, Fix at", -300),
        ("300 K", "water + acid, b12 / K from", 300),
        ("1 atm", "Pressure / kPa", constants.atm / 1e3),
        ("760 mmHg", "P / bar", constants.atm / constants.bar),
        ("14.7 psi", "Pressure in kPa", 14.7 * constants.psi / 1e3),
        ("0.997 g/cm³", "Density of water / (kg/m³)", 997),
        ("997 kg·m⁻³", "Density of water / (kg/m³)", 997),
        ("18.015 g mol-1", "Molar mass, g/mol", 18.015),
        ("18 g/mol", "Molar mass of 1,2-x (dry) / (g/mol), or its formula", 18),
        ("1 kcal/mol", "A12 / (J/mol)", 1e3 * constants.calorie),
        ("2 kmol", "Feed / mol", 2000),
        ("95 %", "Recovery / %", 95),
        ("5%", "Mole fraction", 0.05),
        ("100 kg/h", "Flow / (kg/h)", 100),
        ("1.5×10³", "Seed", 1500),
        ("1e3", "T / K", 1000),
    ],
)
def test_a_unit_is_taken_off_or_converted(text, label, value):
    assert read(text, label) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "label", "cause"),
    [
        ("1 bar", "T / K", "this field is in K"),
        ("300 J/mol", "b12 / K", "this field is in K"),
        ("300 °C", "b12 / K", "this field is in K"),
        ("0.1 °C", "u(T) / K", "this field is in K"),
        ("0.1 °C", "Temperature uncertainty / K", "this field is in K"),
        ("300 K", "a12 + b12/T, Fix at", "without a unit"),
        ("5 g", "Feed / mol", "this field is in mol"),
        ("5 %", "Weight", "without a unit"),
        ("5 wt%", "Mole fraction", "not a number"),
        ("298 K or so", "T / K", "not a number"),
        ("K", "T / K", "not a number"),
    ],
)
def test_another_quantity_is_refused(text, label, cause):
    with pytest.raises(InputError, match=cause):
        read(text, label)


def test_a_comma_in_doubt_is_still_asked_about():
    with pytest.raises(AmbiguousNumberError) as asked:
        read("1,200 bar", "P / kPa")
    assert asked.value.choices == {"1200 bar": "120000", "1.2 bar": "120"}


def test_lists():
    def entries(text):
        return plain_entries(without_units(text, "Temperatures / K", is_list=True))

    assert entries("25 °C; 300 K, 40,5 °C") == ["298.15", "300", "313.65"]
    assert entries("290, 300 K") == ["290", "300"]
    with pytest.raises(InputError, match="each with its unit"):
        entries("20, 30 °C")


def test_temperatures_agree_with_scipy():
    generator = random.Random(1)
    for _ in range(200):
        value = round(generator.uniform(-50, 500), 2)
        given, held = generator.choices("KCF", k=2)
        expected = constants.convert_temperature(value, given, held)
        assert read(f"{value} {given}", f"T / {held}") == pytest.approx(expected, abs=1e-8)
