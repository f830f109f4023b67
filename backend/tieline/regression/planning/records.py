"""The question of what to measure next, and its answer. Neither needs Numba."""

from typing import Literal

from tieline.intake.densities.data import MolarMass
from tieline.option_fields import Options, option
from tieline.regression.trust.records import Composition, PhasePair, Record

Goal = Literal["distribution", "binodal"]


class FeedOptions(Options, allow_inf_nan=False):
    goal: Goal | None = option(
        None,
        "Band to narrow",
        labels={"distribution": "Distribution coefficient", "binodal": "Binodal"},
    )
    """That of the solute's distribution coefficient or, for a binary always, of the binodal."""
    reach: Literal["measured", "whole"] = option(
        "measured",
        "Range",
        labels={"measured": "Up to my richest tie line", "whole": "The whole two-liquid region"},
    )
    """Where the band matters and feeds may lie: from no solute up to the richest measured tie
    line, or as far as a ternary's tie lines are long enough to measure."""
    count: int = option(3, "Feeds", ge=1, le=10)
    """How many feeds to suggest."""
    grams: float = option(20.0, "Grams in a feed", ge=0.1, le=1e5)
    """The mass of each feed."""
    molar_masses: dict[str, MolarMass] = option({}, "Molar masses", example="DES=86.6")
    """In g/mol, by component, where the result has none."""


class SuggestedFeed(Record):
    """`x` are mole fractions, and `grams` None if a molar mass is not known.

    `phases` are the liquids that the model expects. `band` is the one to expect once this feed
    and those before it are measured.
    """

    T: float
    x: Composition
    grams: list[float] | None
    phases: PhasePair
    band: float | None


class SuggestedFeeds(Record):
    """`band` is the present mean half-width at 95 %: of ln K, or of the binodal in mole fraction.

    It is None where the result has no band; the feeds then fill the largest gaps in the data.
    """

    components: list[str]
    goal: Goal
    solute: str | None
    band: float | None
    feeds: list[SuggestedFeed]
    # The components whose molar mass is needed for `grams`.
    without_molar_mass: list[str]
    notes: list[str]
    warnings: list[str]
