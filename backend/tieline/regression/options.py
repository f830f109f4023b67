"""The options of a fit: one model for the library, the command line, the API and the forms."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, FiniteFloat, field_validator, model_validator

from tieline.models.catalogue import MODELS, ModelName, models_with
from tieline.models.parameters import ComponentReference, Parameters
from tieline.models.terms import OptionalTerm
from tieline.optimize.options import SearchOptions, search_option
from tieline.option_fields import option
from tieline.regression.presets import PRESETS, PresetName
from tieline.wording import listed

Aim = Literal["closest", "simulation"]
ObjectiveName = Literal["composition", "activity", "one-step", "distribution"]
Weight = Annotated[float, Field(ge=0, le=1e6)]
Size = Annotated[float, Field(ge=0.1, le=1e4)]
GroupText = Annotated[str, Field(min_length=1, max_length=500)]
Pair = tuple[ComponentReference, ComponentReference]
Range = tuple[FiniteFloat, FiniteFloat]
Kelvin = Annotated[float, Field(ge=150, le=1000)]
KnownGamma = tuple[
    ComponentReference, ComponentReference, Annotated[float, Field(ge=1e-6, le=1e15)], Kelvin
]
KnownFraction = tuple[
    ComponentReference, ComponentReference, Annotated[float, Field(ge=1e-12, lt=1)], Kelvin
]

LARGEST_ALPHA = 1.0
SIMULATED = [name for name, model in MODELS.items() if model.is_in_simulators]


def free_alpha(given: Any) -> Any:
    """For a simulator, α is fitted unless it is given."""
    if isinstance(given, dict) and given.get("aim") == "simulation":
        model = given.get("model", FitOptions.model_fields["model"].default)
        return {"alpha": "fit"} | given if model in models_with("alpha") else given
    return given


OBJECTIVE_LABELS = {
    "composition": "Composition",
    "activity": "Equal activities",
    "one-step": "One-step",
    "distribution": "Composition and distribution",
}


class FitOptions(SearchOptions):
    """Every field has a default, and the defaults give the best sound fit."""

    not_for_auto = ("controls", "start", "finish")

    aim: Aim = option("closest", "Aim")
    """closest matches the tie lines best. simulation gives up a little of that to be plausible
    in each binary, in trace amounts and at other temperatures; it is for NRTL and UNIQUAC."""
    model: ModelName = option("nrtl", "Model", labels={n: m.title for n, m in MODELS.items()})
    """The equation for the activity coefficients."""
    alpha: float | Literal["fit"] = option(0.2, "Non-randomness α")
    """NRTL's α: one number for all pairs, or fit, which finds one for each pair.
    With the aim simulation, the default is fit."""
    terms: list[OptionalTerm] = option([], "More terms", labels={"e": "e ln T", "f": "f T"})
    """Adds e ln T, f T or both to a + b/T, for a solubility minimum or a closed loop.
    Each needs data at one more temperature, and holds only between the measured ones."""
    objective: ObjectiveName = option("composition", "Objective", labels=OBJECTIVE_LABELS)
    """What is minimised: composition matches the tie lines, and distribution also trace amounts.
    The other two serve to repeat published work."""
    r: list[Size] | None = option(None, "Volume r", unset="from the file, or looked up")
    """UNIQUAC's relative volume of each component."""
    q: list[Size] | None = option(None, "Area q", unset="from the file, or looked up")
    """UNIQUAC's relative surface area of each component."""
    fixed: dict[str, FiniteFloat] = option({}, "Fix at", example="b12=300")
    """Parameters to keep, named by component numbers: a12, b12, tau12 (or m12), alpha12, Q."""
    ranges: dict[str, Range] = option({}, "Ranges", example="tau21=0,5")
    """The lowest and highest value of single parameters, named like the fixed ones."""
    miscible: list[Pair] = option([], "Miscible", example="1,2")
    """Pairs of components, by number or name, that must not split into two liquids."""
    partly_miscible: list[Pair] = option([], "Partly miscible", example="1,3")
    """Pairs of components, by number or name, that must split into two liquids."""
    known_gamma_infinity: list[KnownGamma] = option([], "Known γ∞", example="2,1,4.5,298.15")
    """Activity coefficients at infinite dilution to keep: solute, solvent, γ∞, T in K."""
    known_solubility: list[KnownFraction] = option(
        [], "Known solubility", example="3,1,0.003,298.15"
    )
    """Solubilities in a binary to keep: solute, solvent, the solute's mole fraction, T in K."""
    known_azeotrope: list[KnownFraction] = option([], "Known azeotrope", example="2,1,0.894,351.3")
    """Azeotropes of one liquid at 1 atm to keep: two components, the first one's mole fraction,
    T in K."""
    groups: dict[str, GroupText] = option({}, "UNIFAC groups", example="2='CH3:1 CH2:1 OH(P):1'")
    """A component's subgroups of modified UNIFAC with their counts, or its SMILES, in place of
    what is looked up. They serve the estimate, the aim simulation and the prediction."""
    blend: list[ComponentReference] = option([], "Solvent blend", example="2,3")
    """Components of fixed ratio to fit as one, in the place of the first of them.
    The other options count and name the components as they are afterwards."""
    tie_line_weights: list[Weight] | None = option(None, "Tie-line weights", unset="all 1")
    """How much each tie line counts; 0 leaves it out of the search."""
    phase_weights: tuple[Weight, Weight] | None = option(None, "Phase weights", unset="both 1")
    """How much phases I and II count."""
    component_weights: list[Weight] | None = option(None, "Component weights", unset="all 1")
    """How much each component counts."""
    uncertainty_weights: bool = option(False, "Weight by the stated uncertainties")
    """A fraction counts the more, the smaller the uncertainty that its file states."""

    leave_one_out: bool = option(False, "Leave-one-out", group="checks")
    """Also predicts each tie line from a fit to the others."""
    solute: ComponentReference | None = option(None, "Solute", group="checks")
    """For the distribution coefficient, and the RMSD at its measured fraction."""
    solute_phase: Literal["I", "II"] | None = option(None, "Held in phase", group="checks")
    """Where the solute keeps its measured fraction for that RMSD, which many articles report."""

    start: Literal["random", "two-step"] = search_option("random", "Start")
    """A two-step start first searches on the activity objective."""
    bounds: Range | None = search_option(None, "a + b/T", example="-5,20")
    """The limits between which every a + b/T is sought."""
    allow_unsound: bool = search_option(False, "Search on the objective alone")
    """Accepts parameters that predict a false phase. The result is still judged."""
    preset: PresetName | None = search_option(
        None, "Preset", unset="none", labels={name: p.label for name, p in PRESETS.items()}
    )
    """The settings of a published study, for the options that you do not give."""
    initial: Parameters | None = search_option(None, "Initial parameters", unset="none")
    """Makes the search local: it ends at the sound optimum nearest to these parameters."""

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

    @model_validator(mode="before")
    @classmethod
    def _free_alpha(cls, given: Any) -> Any:
        return free_alpha(given)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.aim == "simulation" and self.model not in SIMULATED:
            raise ValueError(f"aim: simulation is for {listed(SIMULATED)}, which simulators have")
        is_known = self.known_gamma_infinity or self.known_solubility or self.known_azeotrope
        if (self.aim == "simulation" or is_known) and self.objective in ("activity", "one-step"):
            raise ValueError(
                "objective: the aim simulation and known values need composition or distribution"
            )
        if self.optimizer != "auto" and self.initial is not None:
            raise ValueError("initial: is for the optimizer auto")
        if self.start == "two-step" and self.objective == "activity":
            raise ValueError("start: two-step begins with the activity objective; end with another")
        named = {f"ranges.{name}": ends for name, ends in self.ranges.items()}
        for name, ends in {"bounds": self.bounds, **named}.items():
            if ends is not None and not ends[0] < ends[1]:
                raise ValueError(f"{name}: the low end must be below the high end")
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
