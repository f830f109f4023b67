"""Fractions as every page, table and command prints them."""

# Below this, four decimals would keep fewer than two digits of a solubility.
SMALL_FRACTION = 1e-3


def fraction(x: float) -> str:
    return f"{x:.1e}" if 0 < x < SMALL_FRACTION else f"{x:.4f}"
