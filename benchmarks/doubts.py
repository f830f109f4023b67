"""How often a closest fit's binary is doubted, by how far it is from other articles' data."""

import json
from collections import Counter
from typing import Any

import numpy as np

import tieline
from benchmarks.corpus import SHARED, files, parser_with_sample, share, tool

# Factors in γ∞, and shares of the bubble pressure.
FAR, GOOD = (5.0, 0.25), (1.5, 0.10)


def standing(fit: dict[str, Any], evidence: dict[str, Any], pair: set[int]) -> str | None:
    own = {
        "gamma_infinity": [
            entry
            for entry in evidence.get("gamma_infinity", [])
            if {entry["solute"], entry["solvent"]} == pair
        ],
        "bubble_points": [e for e in evidence.get("bubble_points", []) if {*e["pair"]} == pair],
    }
    if not any(own.values()):
        return None
    errors = tool("beyond").errors(fit, own)
    misses = np.array([np.exp(max(errors["gamma"], default=0)), max(errors["bubble"], default=0)])
    return "far" if (misses > FAR).any() else "good" if (misses < GOOD).all() else "between"


def main() -> None:
    sample = parser_with_sample(__doc__).parse_args().sample
    known = json.loads((SHARED / "data/binary_evidence.json").read_text(encoding="utf-8"))
    counts, doubted = Counter[str | None](), Counter[str | None]()
    for path in files("ternary", sample):
        evidence = known.get(path.name, {})
        if not (evidence.get("gamma_infinity") or evidence.get("bubble_points")):
            continue
        result = tieline.fit(tieline.read(path))
        for binary in result.binaries:
            pair = {result.components.index(name) for name in binary.components}
            kind = standing(result.model_dump(), evidence, pair)
            counts[kind] += 1
            doubted[kind] += bool(binary.doubts)
    for kind in ("far", "between", "good"):
        print(f"{kind}: {share(doubted[kind], counts[kind])} doubted")


if __name__ == "__main__":
    main()
