"""Made-up systems and results of any shape, to test drawing and printing without a search."""

import numpy as np

from tieline.measurements import Component, Measurements
from tieline.regression.result import FitResult

LONG_NAME = "1-ethyl-3-methylimidazolium bis[(trifluoromethyl)sulfonyl]imide"
MARKUP_NAME = "<img src=x onerror=alert(1)>"


def measurements(names=("water", "acid", "ketone"), temperatures=(298.15,) * 3):
    """The first and last components hardly mix; those between go to both phases."""
    compositions = np.empty((len(temperatures), 2, len(names)))
    for line, solute in zip(compositions, np.linspace(0.03, 0.2, len(temperatures)), strict=True):
        line[0], line[1] = solute, 1.3 * solute
        line[:, 0], line[:, -1] = (0.9, 0.05 + solute / 2), (0.02 + solute / 4, 0.8)
    components = tuple(Component(name, 18.0 * k) for k, name in enumerate(names, start=1))
    return Measurements(components, np.array(temperatures), compositions)


def result(data=None, three_liquids=False):
    data = measurements() if data is None else data
    size = len(data.names)
    calculated = (0.98 * data.compositions + 0.02 / size).tolist()
    plait = [0.35, 0.4, 0.25]
    diagram = {
        "branches": [{"tie_lines": [*calculated, [plait, plait]]}],
        "plait_points": [plait],
        "three_liquids": [[*calculated[0], [0.2, 0.7, 0.1]]] if three_liquids else [],
    }
    lines = list(zip(data.temperatures, data.compositions.tolist(), calculated, strict=True))
    return FitResult(
        components=data.names,
        model="nrtl",
        parameters={
            "a": np.zeros((size, size)).tolist(),
            "b": [[0 if i == j else 100.5 + 10 * i + j for j in range(size)] for i in range(size)],
            "alpha": (0.2 * (1 - np.eye(size))).tolist(),
        },
        rmsd=0.0042,
        sound=not three_liquids,
        faults=["The model forms three liquids at 298.15 K."] if three_liquids else [],
        objective="composition",
        objective_rmsd=0.0042,
        optimizer="auto",
        seed=1,
        evaluations=900,
        seconds=0.5,
        tie_lines=[{"T": T, "measured": m, "calculated": c} for T, m, c in lines],
        convergence=[(10, 0.1), (200, 0.01), (900, 0.0042)],
        diagrams=[{"T": T, **diagram} for T in np.unique(data.temperatures) if size == 3],
        solubility_curve=[{"T": T, "phases": c} for T, _, c in lines if size == 2],
    )


def assessed(data=None):
    """A result of three tie lines with everything that says how far to trust it."""
    plain = result(data)
    names, size = plain.components, len(plain.components)
    points = []
    for line in plain.tie_lines:
        phases = np.array(line.calculated)
        ratios, step = phases[1] / phases[0], 0.01 * (phases[::-1] - phases)
        points.append(
            {
                "T": line.T,
                "phases": line.calculated,
                "inner": (phases + step).tolist(),
                "outer": (phases - step).tolist(),
                "k_low": (0.9 * ratios).tolist(),
                "k_high": (1.2 * ratios).tolist(),
            }
        )
    columns = ("name", "value", "standard_error", "at_bound", "determined")
    estimates = [("b12", 101.5, 3.21, False, True), ("b21", 110.5, None, True, False)]
    fields = {
        "notes": [f"Assumed {names[0]}."],
        "warnings": [f"Mind {names[0]}."],
        "uncertainty": {
            "estimates": [dict(zip(columns, row, strict=True)) for row in estimates],
            "correlations": [[1, -0.97], [-0.97, 1]],
            "degrees_of_freedom": 5,
            "bands": [points] if size <= 3 else [],
            "at_tie_lines": [*points[:-1], None],
        },
        "residuals": [{"rmsd": rmsd, "outlier": rmsd > 0.005} for rmsd in (0.001, 0.009, 0.002)],
        "leave_one_out": {"rmsd": 0.0077, "tie_lines": [0.003, 0.012, 0.004]},
        "fixed_solute": {
            "solutes": names[1:-1],
            "phase": "II",
            "rmsd": 0.0055,
            "calculated": [points[0]["phases"], None, points[2]["phases"]],
        },
        "alternatives": [
            {"parameters": plain.parameters, "rmsd": 0.0044, "split_pairs": [(names[0], names[-1])]}
        ],
        "pairs": [
            {
                "components": (names[0], other),
                "splits_at": [298.15],
                "declared": False,
                "extrapolated": other != names[-1],
            }
            for other in names[1:]
        ],
    }
    return FitResult(**dict(plain) | fields)
