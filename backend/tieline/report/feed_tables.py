"""Suggested feeds in words and as a weighing sheet, for the page and the terminal."""

import math

from tieline.regression.planning.records import SuggestedFeeds
from tieline.regression.trust.records import rounded
from tieline.report.tables import Cell, Table
from tieline.wording import counted

METHOD = (
    "The model is linearised at its answer, and the new tie lines are taken to scatter like the "
    "old. Feeds may lie close together, where a tie line tells most. Each forms equal amounts of "
    "the two liquids, so that both can be sampled."
)
# A band on K wider than this is given as a factor.
WIDEST_PERCENT = 50


def headline_of(plan: SuggestedFeeds) -> str:
    feeds, last = counted(len(plan.feeds), "more tie line"), plan.feeds[-1].band
    if plan.band is None or last is None:
        return f"Measure {feeds} where you have none."
    subject = "the binodal"
    if plan.goal == "distribution":
        subject = f"the distribution coefficient of {plan.solute}"
    return (
        f"With {feeds}, the 95 % band on {subject} should narrow from {_band(plan, plan.band)} "
        f"to {_band(plan, last)}, on average."
    )


def _band(plan: SuggestedFeeds, half_width: float | None) -> str:
    if half_width is None:
        return "–"
    if plan.goal == "binodal":
        return f"±{half_width:#.2g}".rstrip(".")
    factor = math.exp(min(half_width, 30))
    if 100 * (factor - 1) > WIDEST_PERCENT:
        return f"a factor of {rounded(factor, 2)}"
    return f"±{100 * (factor - 1):#.2g}".rstrip(".") + " %"


def feed_table(plan: SuggestedFeeds) -> Table:
    """A column for each feed, the most useful first, so that long names cost no width."""
    rows: list[list[Cell]] = [["T / K", *(f"{feed.T:.2f}" for feed in plan.feeds)]]
    grams = [feed.grams for feed in plan.feeds if feed.grams]
    if grams:
        decimals = max(0, 4 - math.floor(math.log10(sum(grams[0]) * 1.001)))
        columns = [[f"{mass:.{decimals}f}" for mass in masses] for masses in grams]
    else:
        columns = [[f"{x:.4f}" for x in feed.x] for feed in plan.feeds]
    unit = " / g" if grams else ", mole fraction"
    rows += [[name + unit, *cells] for name, *cells in zip(plan.components, *columns, strict=True)]
    if plan.band is not None:
        rows.append(["Band afterwards", *(_band(plan, feed.band) for feed in plan.feeds)])
    header = ["", *(f"Feed {number}" for number in range(1, len(plan.feeds) + 1))]
    return Table("Feeds to prepare", header, rows)
