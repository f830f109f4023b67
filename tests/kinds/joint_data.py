"""Three small files with a pair in common, simulated with NRTL in `thermo`."""

import numpy as np
import thermo

from tieline.intake.examples import template

# Acetone (1) + water (2) at 323.15 K, with the pure liquids' pressures in kPa.
KELVIN, PURE = 323.15, np.array([81.9, 12.35])
B, ALPHA = [[0, 250.0], [500.0, 0]], [[0, 0.3], [0.3, 0]]


def vapour_file(names=("propanone", "water"), scale=1.0, strength=1.0):
    header = [f"{name} ({phase})" for phase in ("liquid", "vapour") for name in names]
    rows = [",".join(["T/K", "P/kPa", *header])]
    energies = (strength * np.array(B)).tolist()
    for x in np.linspace(0, 1, 11).round(1).tolist():
        liquid = thermo.NRTL(T=KELVIN, xs=[x, 1 - x], tau_bs=energies, alpha_cs=ALPHA)
        partial = scale * PURE * liquid.gammas() * [x, 1 - x]
        y = round(partial[0] / partial.sum(), 4)
        rows.append(f"{KELVIN},{partial.sum():.3f},{x},{1 - x:.1f},{y},{1 - y:.4f}")
    return "\n".join(rows).encode()


def dilute_file(solute="methanol", solvent="water"):
    rows = [f"{t},{solute},{solvent},{gamma}" for t, gamma in ((298.15, 1.7), (300.15, 1.72))]
    return "\n".join(["T/K,solute,solvent,gamma_inf", *rows]).encode()


def files():
    return {"lines.csv": template(), "vapour.csv": vapour_file(), "dilute.csv": dilute_file()}
