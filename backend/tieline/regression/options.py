"""The options of a fit: one model for the library, the command line, the API and the forms."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, field_validator, model_validator

from tieline.models.parameters import ComponentReference, ModelName, Parameters
from tieline.optimize.catalogue import PopulationMethod
from tieline.optimize.plan import Finish, Plan
from tieline.regression.presets import PRESETS, PresetName

ObjectiveName = Literal["composition", "activity", "one-step", "distribution"]
OptimizerName = Literal["auto", PopulationMethod]
Weight = Annotated[float, Field(ge=0, le=1e6)]
Size = Annotated[float, Field(ge=0.1, le=1e4)]
Pair = tuple[ComponentReference, ComponentReference]

LARGEST_ALPHA = 1.0


class FitOptions(BaseModel):
    """Every field has a default, and the defaults give the best sound NRTL fit.

    `fixed` and `ranges` name parameters by component numbers: a12, b12, tau12 (or m12), alpha12, Q.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    model: ModelName = "nrtl"
    alpha: float | Literal["fit"] = 0.2
    objective: ObjectiveName = "composition"
    optimizer: OptimizerName = "auto"
    population: int | None = Field(None, ge=4, le=100_000)
    iterations: int | None = Field(None, ge=1, le=10_000_000)
    bounds: tuple[FiniteFloat, FiniteFloat] | None = None
    seed: int = Field(1, ge=0, lt=2**53)
    allow_unsound: bool = False
    # Supplies the options that are not given.
    preset: PresetName | None = None
    # The search is then local: it ends at the sound optimum nearest to these parameters.
    initial: Parameters | None = None
    controls: dict[str, FiniteFloat] = {}
    start: Literal["random", "two-step"] = "random"
    stagnation: int | None = Field(None, ge=1, le=10_000_000)
    finish: Finish = "none"

    fixed: dict[str, FiniteFloat] = {}
    ranges: dict[str, tuple[FiniteFloat, FiniteFloat]] = {}
    miscible: list[Pair] = []
    partly_miscible: list[Pair] = []
    r: list[Size] | None = None
    q: list[Size] | None = None
    tie_line_weights: list[Weight] | None = None
    phase_weights: tuple[Weight, Weight] | None = None
    component_weights: list[Weight] | None = None
    # These components are fitted as one, which takes the place of the first of them. Every other
    # option counts and names the components as they are afterwards.
    blend: list[ComponentReference] = []
    solute: ComponentReference | None = None
    solute_phase: Literal["I", "II"] | None = None
    leave_one_out: bool = False

    def plan(self) -> Plan | None:
        """None for `auto`."""
        if self.optimizer == "auto":
            return None
        return Plan(
            self.optimizer, self.population, self.iterations, self.stagnation, self.controls
        )

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        name = given.get("preset") if isinstance(given, dict) else None
        preset = next((dict(p.options) for key, p in PRESETS.items() if key == name), None)
        if preset is None:
            return given
        merged, optimizer = preset | given, given.get("optimizer", preset["optimizer"])
        # A preset's controls belong to its optimizer, and each gives way on its own.
        inherited = preset.get("controls", {}) if optimizer == preset["optimizer"] else {}
        controls = given.get("controls", {})
        merged["controls"] = inherited | controls if isinstance(controls, dict) else controls
        return merged

    @model_validator(mode="after")
    def _check_search(self) -> Self:
        if self.plan() is None:
            for name in ("controls", "start", "finish"):
                if getattr(self, name) != type(self).model_fields[name].default:
                    raise ValueError(f"{name}: is for the papers' optimizers, and not for auto")
        elif self.initial is not None:
            raise ValueError("initial: is for the optimizer auto")
        if self.start == "two-step" and self.objective == "activity":
            raise ValueError("start: two-step begins with the activity objective; end with another")
        return self

    @field_validator("alpha", mode="before")
    @classmethod
    def _check_alpha(cls, value: object) -> object:
        if value == "fit":
            return value
        try:
            if not isinstance(value, bool) and 0 < float(str(value)) <= LARGEST_ALPHA:
                return float(str(value))
        except ValueError:
            pass
        raise ValueError(f"must be 'fit' or a number above 0 and at most {LARGEST_ALPHA:g}")

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        named = {f"ranges.{name}": ends for name, ends in self.ranges.items()}
        for name, ends in {"bounds": self.bounds, **named}.items():
            if ends is not None and not ends[0] < ends[1]:
                raise ValueError(f"{name}: the low end must be below the high end")
        return self
