"""What a result says of its own reliability, in the words that pages, text and exports share."""

from tieline.regression.trust.records import Estimate, FixedSolute, PairBehaviour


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
