"""Binary data as the cells of their clean file."""

from tieline.binary_data import BinaryData


def clean_table(data: BinaryData, digits: int = 15) -> list[list[str]]:
    """Two `#` lines, the header and the points."""

    def text(cell: object) -> str:
        return f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell or "")

    def fractions(x: float | None) -> list[float | None]:
        return [None, None] if x is None else [x, round(1 - x, 14)]

    masses = "; ".join(str(component.molar_mass or "?") for component in data.components)
    header: list[str]
    rows: list[list[object]]
    points = zip(data.T, data.x, data.values, data.y or [None] * len(data), strict=True)
    if data.kind == "vle":
        phases = ["liquid", "vapour"] if data.y else ["liquid"]
        header = ["T/K", "P/kPa", *(f"{name} ({p})" for p in phases for name in data.names)]
        rows = [[t, p, *fractions(x), *(fractions(y) if data.y else [])] for t, x, p, y in points]
    elif data.kind == "gamma-infinity":
        header = ["T/K", "solute", "solvent", "gamma_inf"]
        rows = [[t, *data.names[:: -1 if x else 1], gamma] for t, x, gamma, _ in points]
        # The constants follow the first row's solute and solvent.
        masses = "; ".join(masses.split("; ")[:: -1 if data.x[0] else 1])
    else:
        header = ["T/K", *data.names, "hE/(J/mol)"]
        rows = [[t, *fractions(x), enthalpy] for t, x, enthalpy, _ in points]
    if data.uncertainties:
        named = {"vle": "u(P)/kPa", "gamma-infinity": "u(gamma_inf)"}
        header.append(named.get(data.kind, "u(hE)/(J/mol)"))
        rows = [[*row, u] for row, u in zip(rows, data.uncertainties, strict=True)]
    texts = [list(map(text, row)) for row in rows]
    return [[f"# source: {data.source}"], [f"# molar_mass: {masses}"], header, *texts]
