"""The result of a study on equilibrium problems. No field is renamed or removed."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tieline.calculator.study.options import EquilibriumStudyOptions, SearchVariant
from tieline.regression.trust.records import Record

ObjectiveName = Literal["tpdf", "g"]


class Tally(Record):
    """The repeats of one variant on one case. The figures that are not counts are means.

    `near_trivial` runs failed, yet end within 1e-5 of the minimum. `at_limit` runs used all their
    iterations. `distance` is from the global minimum, and `seconds` are processor time.
    """

    successes: int
    near_trivial: int
    at_limit: int
    distance: float
    evaluations: float
    evaluations_of_successes: float | None
    seconds: float


class Case(Record):
    """One objective of the `problem` at this position, from 0, with a tally for each variant.

    Values are over RT, for one mole of feed; with reactions, one transformed mole. `trivial` is
    that of the unsplit feed, and a run succeeds if it ends no higher than `target`.
    """

    problem: int
    name: str
    objective: ObjectiveName
    variables: int
    lowest: float
    trivial: float
    target: float
    tallies: list[Tally]


class Overall(Record):
    """One variant over all cases. `success_rate`, from 0 to 1, is the global success rate."""

    success_rate: float
    near_trivial_rate: float
    evaluations: float
    seconds: float


class Contest(Record):
    """Dolan-Moré profiles, one for each of the `variants`, which are positions from 0.

    A profile's steps are (ratio, share of the cases within that ratio of the best rival).
    """

    variants: list[int] = Field(min_length=2)
    distance: list[list[tuple[float, float]]]
    evaluations: list[list[tuple[float, float]]]


class EquilibriumStudyResult(Record):
    """`overall` and each case's `tallies` follow `variants`. `notes` say what was left out."""

    format: Literal[1] = 1
    options: EquilibriumStudyOptions
    variants: list[SearchVariant]
    cases: list[Case] = Field(min_length=1)
    overall: list[Overall]
    contests: list[Contest]
    notes: list[str]

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        """A result may come from a file."""
        count = len(self.variants)
        fits = {len(self.overall), *(len(case.tallies) for case in self.cases)} == {count}
        for contest in self.contests:
            fits &= all(0 <= variant < count for variant in contest.variants)
            for profiles in (contest.distance, contest.evaluations):
                fits &= len(profiles) == len(contest.variants) and all(profiles)
        if not fits:
            raise ValueError("the tallies or profiles do not match the variants")
        return self
