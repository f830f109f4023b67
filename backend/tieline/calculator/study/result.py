"""What a study on equilibrium problems compares, and finds. No field is renamed or removed."""

from functools import partial
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, FiniteFloat, model_validator

from tieline.optimize.catalogue import METHODS, PopulationMethod
from tieline.optimize.options import MOST_ITERATIONS, LocalFinish, Plan, SearchOptions
from tieline.option_fields import Options, like
from tieline.regression.options import FitOptions
from tieline.regression.studies.design import MOST_VARIANTS, StudyOptions
from tieline.regression.trust.records import Record

Limit = Annotated[int, Field(ge=1, le=MOST_ITERATIONS)]
_compared = partial(like, SearchOptions, min_length=1)

# Bonilla-Petriciolet and Segovia-Hernández (2010), with three of their ten stopping rules.
# Their population, neighbourhood and controls are the swarms' defaults.
PRESETS: dict[str, dict[str, Any]] = {
    "bonilla-pso": {
        "optimizer": ["pso-c", "pso-d", "pso-i", "pso-di", "pso-cf"],
        "finish": ["none", "nelder-mead", "quasi-newton"],
        "iterations": [50, 250],
        "stagnation": [None, 25],
        "repeats": 100,
    }
}
ObjectiveName = Literal["tpdf", "g"]


class SearchVariant(BaseModel, frozen=True):
    """A search ends after `iterations`, or earlier after `stagnation` of them with no gain."""

    optimizer: PopulationMethod
    finish: LocalFinish
    iterations: int
    stagnation: int | None


class EquilibriumStudyOptions(Options):
    """Every combination of the listed values is run. A control goes to optimizers that have it."""

    preset: Literal["bonilla-pso"] | None = like(FitOptions, "preset", None)
    optimizer: list[PopulationMethod] = _compared("optimizer", ["pso-c"], "Optimizers")
    finish: list[LocalFinish] = _compared("finish", ["none"], "Finishes")
    iterations: list[Limit] = _compared("iterations", [100])
    stagnation: list[Limit | None] = _compared("stagnation", [None], unset="never")
    population: int | None = like(SearchOptions, "population", None)
    controls: dict[str, FiniteFloat] = like(SearchOptions, "controls", {})
    repeats: int = like(StudyOptions, "repeats", 10)
    seed: int = like(SearchOptions, "seed", 1)

    def variants(self) -> list[SearchVariant]:
        axes = product(self.iterations, self.stagnation, self.finish, self.optimizer)
        return [
            SearchVariant(optimizer=optimizer, finish=finish, iterations=most, stagnation=idle)
            for most, idle, finish, optimizer in axes
        ]

    def plan(self, optimizer: PopulationMethod, iterations: int) -> Plan:
        known = METHODS[optimizer].controls
        controls = {name: value for name, value in self.controls.items() if name in known}
        return Plan(optimizer, self.population, iterations, None, controls)

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return PRESETS.get(str(given.get("preset")), {}) | given
        return given

    @model_validator(mode="after")
    def _check_variants(self) -> Self:
        count = 1
        for name in ("optimizer", "finish", "iterations", "stagnation"):
            values = getattr(self, name)
            count *= len(values)
            if len(set(values)) < len(values):
                raise ValueError(f"{name}: a value is given twice")
        if count > MOST_VARIANTS:
            raise ValueError(f"{count:,} variants are more than the {MOST_VARIANTS} allowed")
        plans = [self.plan(optimizer, 1) for optimizer in self.optimizer]
        for name in self.controls:
            if not any(name in plan.controls for plan in plans):
                known = dict.fromkeys(c for each in self.optimizer for c in METHODS[each].controls)
                raise ValueError(
                    f"controls: no optimizer here has {name!r}; they have {', '.join(known)}"
                )
        return self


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
