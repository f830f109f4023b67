"""How a fit was steered, by the user or by its aim, in the words that all its forms share."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.result import JointResult
from tieline.regression.options import FitOptions
from tieline.regression.result import FitResult
from tieline.regression.variables import parameter_named
from tieline.regression.verdict import times
from tieline.wording import counted, listed

AIMS = {"closest": "the closest match", "simulation": "for a simulator"}


def weight_mark(weight: float) -> str:
    return "" if weight == 1 else f"weight {weight:g}" if weight else "left out"


def tie_line_marks(result: FitResult) -> list[str]:
    return [weight_mark(weight) for weight in result.weights()]


def fitted_lines(result: FitResult) -> str:
    """Such as "10 of 11 tie lines"."""
    used, total = sum(map(bool, result.weights())), len(result.tie_lines)
    return f"{used} of " * (used < total) + counted(total, "tie line")


def weight_phrases(weights: Sequence[float] | None) -> list[str]:
    numbered = list(enumerate(weights or [], 1))
    groups = {
        "left out": [str(k) for k, weight in numbered if not weight],
        "reweighted": [f"{k} (×{weight:g})" for k, weight in numbered if weight not in (0, 1)],
    }
    return [
        f"tie line{'s' * (len(lines) > 1)} {listed(lines)} {what}"
        for what, lines in groups.items()
        if lines
    ]


def _fixed_phrases(fixed: Mapping[str, float]) -> list[str]:
    return [f"{name} fixed at {value:.7g}" for name, value in fixed.items()]


def departures(options: FitOptions | JointOptions | None) -> str:
    """A sentence on what did not count as usual, or was not fitted. Empty for a plain fit."""
    if options is None:
        return ""
    if isinstance(options, JointOptions):
        options = options.for_a_fit()
    phrases = weight_phrases(options.tie_line_weights)
    for kind, weights in (
        ("phase", options.phase_weights),
        ("component", options.component_weights),
    ):
        if weights and set(weights) != {1}:
            phrases.append(f"{kind} weights {', '.join(f'{weight:g}' for weight in weights)}")
    if options.uncertainty_weights:
        phrases.append("weights from the stated uncertainties")
    known = options.known_gamma_infinity, options.known_solubility, options.known_azeotrope
    if count := sum(map(len, known)):
        phrases.append(counted(count, "known value"))
    phrases += _fixed_phrases(options.fixed)
    return f"Fitted with {'; '.join(phrases)}." if phrases else ""


def fixed_by_pair(result: FitResult | JointResult) -> dict[tuple[int, int], str]:
    """For i < j, the names of the pair's fixed parameters."""
    names: dict[tuple[int, int], list[str]] = {}
    for text in result.options.fixed if result.options else ():
        if (found := parameter_named(text)) and found[0] != "Q":
            names.setdefault((min(found[1:]), max(found[1:])), []).append(text)
    return {pair: ", ".join(texts) for pair, texts in names.items()}


def prior_effect(result: FitResult) -> str:
    if (prior := result.prior) is None:
        return ""
    words = f"The prior took the RMSD from {prior.rmsd:#.3g} to {result.rmsd:#.3g}"
    shifts = zip(prior.gamma_shifts, combinations(result.components, 2), strict=False)
    factor, pair = max(shifts, default=(1.0, ()))
    if factor < 1.1:
        return f"{words}, and moved no γ∞ by as much as 10 %."
    return f"{words}. It moved γ∞ most in {' + '.join(pair)}, {times(factor)}."


def prior_statements(result: FitResult) -> list[str]:
    return [*result.prior.statements, prior_effect(result)] if result.prior else []
