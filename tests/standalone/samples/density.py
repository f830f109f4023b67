def request(word):
    """Densities of a made-up binary with a small excess volume, with `word` in what it shows."""
    points = [
        {"T": 300, "x": [x, 1 - x], "density": (18 * x + 46 * (1 - x)) / volume * 1000}
        for x in (0, 0.2, 0.4, 0.6, 0.8, 1)
        for volume in [18 * x + 58 * (1 - x) - 2 * x * (1 - x)]
    ]
    mixture = {"components": [word, "spirit"], "molar_masses": [18, 46], "points": points}
    return {"data": {"mixtures": [mixture]}}
