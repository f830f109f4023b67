"""How far to trust a fit: uncertainties, outliers, rival parameters and extrapolations."""
