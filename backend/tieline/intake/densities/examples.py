"""The template and the example of a density file. Their numbers are simulated, not measured."""

import numpy as np

# Molar mass; molar volume in cm³/mol at 298.15 K, and its growth per kelvin.
LIQUIDS = {
    "water": (18.015, 18.069, 0.0054),
    "methanol": (32.042, 40.75, 0.049),
    "ethanol": (46.069, 58.68, 0.065),
    "1-propanol": (60.096, 75.16, 0.076),
}
# Redlich-Kister coefficients of about the right size for each alcohol (1) with water (2).
EXCESS = {
    "methanol": (-4.0, 0.2, 0.3),
    "ethanol": (-4.25, 1.0, -2.0),
    "1-propanol": (-2.6, 0.7, -2.0),
}
NOISE = 0.03
SIMULATED = "simulated by Tieline; these are not measurements"
EXAMPLE_TITLE = "Three alcohols in water"
EXAMPLE_DESCRIPTION = "Simulated densities of methanol, ethanol and 1-propanol with water."
EXAMPLE_FILENAME = "alcohols-water-densities-simulated.csv"


def example() -> bytes:
    """A family of three mixtures in one file."""
    temperatures = [288.15, 298.15, 308.15, 318.15]
    return "\n".join(_table(alcohol, temperatures, 11) for alcohol in EXCESS).encode()


def template() -> bytes:
    """A density file to overwrite with one's own numbers. It can be fitted as it is."""
    return _table("ethanol", [298.15, 308.15], 6).encode()


def _table(alcohol: str, temperatures: list[float], compositions: int) -> str:
    random = np.random.default_rng(list(EXCESS).index(alcohol))
    masses, volumes, growth = np.array([LIQUIDS[alcohol], LIQUIDS["water"]]).T
    lines = [
        f"# source: {SIMULATED}",
        "# basis: mole",
        f"# molar_mass: {masses[0]}; {masses[1]}",
        f"T/K,x {alcohol},x water,density/(kg/m3)",
    ]
    for T in temperatures:
        for first in np.linspace(0, 1, compositions):
            x = np.array([first, 1 - first])
            excess = x.prod() * np.polyval(EXCESS[alcohol][::-1], x[0] - x[1])
            volume = x @ (volumes + growth * (T - 298.15)) + excess
            density = 1000 * (x @ masses) / volume + random.normal(0, NOISE)
            lines.append(f"{T},{x[0]:.2f},{x[1]:.2f},{density:.2f}")
    return "\n".join(lines) + "\n"
