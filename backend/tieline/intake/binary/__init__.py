"""Tables of vapour-liquid data, γ∞ and excess enthalpies."""
