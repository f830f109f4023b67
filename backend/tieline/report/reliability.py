"""What a result says of its own reliability, in the words that pages, text and exports share."""

from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.regression.trust.records import Estimate, FixedSolute, PairBehaviour


def headline(result: FitResult | JointResult) -> str:
    """For plain text, which has no colour to raise the alarm with."""
    verdict = result.verdict
    return verdict.headline.upper() if verdict.tone == "danger" else verdict.headline


def answers(result: FitResult | JointResult) -> list[str]:
    found = result.verdict.answers()
    return [f"{topic}: {answer.summary}. {answer.detail}" for topic, answer in found.items()]


def doubts(result: FitResult | JointResult) -> list[str]:
    return [
        f"Doubt on {' + '.join(binary.components)}: {doubt}"
        for binary in result.binaries
        for doubt in binary.doubts
    ]


def marks(estimate: Estimate) -> list[str]:
    flags = {"at a bound": estimate.at_bound, "not determined": not estimate.determined}
    return [mark for mark, applies in flags.items() if applies]


def describe_pair(pair: PairBehaviour) -> str:
    if not pair.splits_at:
        return "mixes"
    low, high = min(pair.splits_at), max(pair.splits_at)
    return f"splits at {low:g} K" if low == high else f"splits at {low:g}–{high:g} K"


def describe_fixed_solute(deviation: FixedSolute) -> str:
    covered = sum(line is not None for line in deviation.calculated)
    return (
        f"at the measured fraction of {' and '.join(deviation.solutes)} in phase "
        f"{deviation.phase}, over {covered} of {len(deviation.calculated)} tie lines"
    )
