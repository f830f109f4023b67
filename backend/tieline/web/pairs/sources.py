"""Where a pair comes from: a result, an article, or an estimate."""

import hashlib
import math
from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, FiniteFloat, ValidationError

from tieline.errors import InputError
from tieline.intake.lookup.blends import identify_component
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.substances import substances_of
from tieline.intake.lookup.uniquac_sizes import group_sums
from tieline.measurements import Component
from tieline.models.catalogue import MODELS, PER_KELVIN, ModelName, Unit
from tieline.models.parameters import ComponentReference, ParameterSet, component_index, restricted
from tieline.models.terms import TERMS, USUAL_TERMS, formula
from tieline.refusals import describe_invalid
from tieline.regression.joint.result import JointResult
from tieline.regression.options import SIMULATED, Kelvin, Size
from tieline.regression.result import FitResult
from tieline.regression.variables import WIDEST_BOUND, parameter_named
from tieline.report.exports.provenance import one_line
from tieline.report.steering import fitted_lines
from tieline.store.pairs import PairEntry
from tieline.wording import listed

LONGEST_NAME = 300
ESTIMATED = "An estimate from modified UNIFAC, not fitted to data"


def _filled(text: str) -> str:
    if not (line := one_line(text)):
        raise ValueError("it is blank")
    return line


def _simulated(model: str) -> str:
    if model not in SIMULATED:
        raise ValueError(f"pairs are saved for {listed(SIMULATED)}")
    return model


SubstanceName = Annotated[str, Field(max_length=LONGEST_NAME), AfterValidator(_filled)]
PairModel = Annotated[ModelName, AfterValidator(_simulated)]


class NamedPair(BaseModel):
    """A name may be a CAS number. UNIQUAC's `r` and `q` are looked up unless they are given."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    components: tuple[SubstanceName, SubstanceName]
    model: PairModel = "nrtl"
    r: tuple[Size, Size] | None = None
    q: tuple[Size, Size] | None = None


class ArticlePair(NamedPair):
    """Each of the `values` is [12, 21].

    They are named a, b, e and f for the unit `terms`, and tau for `tau`. In any other unit they
    are A, B, C and D of the energy A + B T + C T ln T + D T².
    """

    unit: Unit | Literal["terms"]
    values: dict[str, tuple[FiniteFloat, FiniteFloat]]
    alpha: FiniteFloat | None = None
    temperatures: tuple[Kelvin, Kelvin]
    source: Annotated[str, Field(max_length=500), AfterValidator(_filled)]


class PairToEstimate(NamedPair):
    cas_numbers: tuple[SubstanceName | None, SubstanceName | None] = (None, None)
    temperature: Kelvin = 298.15


def savable_pairs(result: FitResult | JointResult) -> list[tuple[int, int, bool]]:
    """The positions of both components, and whether the pair is an estimate."""
    missing, estimated = _gaps(result)
    return [
        (i, j, {first, second} in estimated)
        for (i, first), (j, second) in combinations(enumerate(result.components), 2)
        if result.model in SIMULATED and {first, second} not in missing
    ]


def _gaps(result: FitResult | JointResult) -> tuple[list[set[str]], list[set[str]]]:
    """The pairs that are zero for want of data, and those that are estimates."""
    if isinstance(result, FitResult):
        return [], []
    estimated = [{*pair} for pair in result.estimated_pairs]
    return [{*pair} for pair in result.missing_pairs if {*pair} not in estimated], estimated


def from_result(
    result: FitResult | JointResult, references: Sequence[ComponentReference], title: str
) -> PairEntry:
    rows = [component_index(result.components, each, "components") for each in references]
    names, (missing, estimated) = [result.components[k] for k in rows], _gaps(result)
    if rows[0] == rows[1]:
        raise InputError(f"components: {names[0]} is paired with itself")
    if {*names} in missing:
        raise InputError(f"components: no data inform {' + '.join(names)}, so it has no parameters")
    temperatures, data = _evidence(result, {*names})
    doubts = [d for each in result.binaries if {*each.components} == {*names} for d in each.doubts]
    options = result.options.fixed if result.options else {}
    if fixed := [
        text
        for text in options
        if (found := parameter_named(text)) and {*found[1:]} == {*rows} and found[0] != "alpha"
    ]:
        doubts.append(f"That fit had {listed(fixed)} fixed, so its data did not set them.")
    facts: dict[str, Any] = {
        "origin": "fit" if isinstance(result, FitResult) else "joint",
        "source": f"{title}: {data}",
        "verdict": result.verdict.headline,
        "tone": result.verdict.tone,
        "fitted_in": [hashlib.sha256(result.parameters.model_dump_json().encode()).hexdigest()],
    }
    if {*names} in estimated:
        facts = _of_an_estimate(f"Modified UNIFAC, for {title}")
    known = dict(enumerate(result.cas_numbers or []))
    substances = [Component(result.components[k], cas=known.get(k)) for k in rows]
    return _entry(
        restricted(result, names).model_dump(),
        substances,
        temperatures=(min(temperatures), max(temperatures)),
        doubts=[*result.faults, *doubts],
        **facts,
    )


def _evidence(result: FitResult | JointResult, names: set[str]) -> tuple[list[float], str]:
    """The temperatures of the data that the pair was fitted to, and those data in words."""
    if isinstance(result, FitResult):
        lines = zip(result.tie_lines, result.weights(), strict=True)
        words = f"{'judged against' if result.optimizer == 'none' else 'fitted to'} "
        words += fitted_lines(result) + (f" ({result.source})" if result.source else "")
        return [line.T for line, weight in lines if weight], words
    fitted = [each for each in result.data_sets if each.weight]
    own = [each for each in fitted if names <= {*each.components}]
    sets = [each.name + (f" ({each.source})" if each.source else "") for each in own]
    words = f"fitted to {listed(sets)}" if own else "held, with no data of its own"
    return [end for each in own or fitted for end in each.temperatures], words


def from_article(article: ArticlePair) -> PairEntry:
    model, substances = MODELS[article.model], [Component(name) for name in article.components]
    if ("alpha" in model.extras) != (article.alpha is not None):
        need = "needs" if article.alpha is None else "has no"
        raise InputError(f"alpha: {model.title} {need} α")
    values = dict.fromkeys(USUAL_TERMS, (0.0, 0.0)) | _as_terms(article)
    values |= {} if article.alpha is None else {"alpha": (article.alpha, article.alpha)}
    matrices = {name: [[0.0, ij + 0.0], [ji + 0.0, 0.0]] for name, (ij, ji) in values.items()}
    sizes = _sizes(article, substances)
    entry = _entry(
        {"components": article.components, "model": model.name, "parameters": matrices | sizes},
        substances,
        temperatures=article.temperatures,
        origin="article",
        source=article.source,
        verdict="Typed in, and not checked against data",
        tone="neutral",
    )
    doubts = _implausible(entry)
    if looked_up := [name for name in sizes if getattr(article, name) is None]:
        doubts.append(f"{listed(looked_up)}: looked up, so the article may have used others.")
    return entry.model_copy(update={"doubts": doubts})


def _as_terms(article: ArticlePair) -> dict[str, tuple[float, float]]:
    model, unit = MODELS[article.model], article.unit
    if unit == "terms":
        terms, factor = {name: name for name in TERMS}, 1.0
    elif unit == "tau":
        terms, factor = {"tau": "a"}, 1.0
    else:
        terms = {term.energy: name for name, term in TERMS.items()}
        factor = model.energy_sign / PER_KELVIN[unit]
    if not article.values or article.values.keys() - terms.keys():
        raise InputError(f"values: for the unit {unit}, give some of {listed(sorted(terms))}")
    if unit == "tau" and model.is_exponential:
        ij, ji = article.values["tau"]
        if min(ij, ji) <= 0:
            raise InputError(f"values: {model.title}'s τ is positive; these may be energies")
        return {"a": (math.log(ij), math.log(ji))}
    return {terms[name]: (factor * ij, factor * ji) for name, (ij, ji) in article.values.items()}


def _implausible(entry: PairEntry) -> list[str]:
    """A slip of unit shows as an interaction far from any that a fit finds."""
    low, high = MODELS[entry.model].bounds
    found = [(m, t) for t in entry.temperatures for m in entry.parameters.at(t).ravel()]
    value, temperature = max(found, key=lambda each: max(each[0] - high, low - each[0]))
    finding = f"{formula(entry.parameters.terms)} is {value:.4g} at {temperature:g} K"
    if abs(value) > WIDEST_BOUND:
        raise InputError(f"values: {finding}, which no mixture has; check the unit")
    if low <= value <= high:
        return []
    return [f"{finding}, outside the usual {low:g} to {high:g}. Check the unit."]


def from_estimate(asked: PairToEstimate) -> PairEntry:
    from tieline.regression.joint.gaps import estimated_pair  # slow to import

    named = zip(asked.components, asked.cas_numbers, strict=True)
    components = [Component(name, cas=cas) for name, cas in named]
    if len({cas_of(one) or one.name.casefold() for one in components}) < 2:
        raise InputError(f"components: {listed([*asked.components])} are one substance")
    substances, sizes = substances_of(components), _sizes(asked, components)
    found = estimated_pair(substances, asked.temperature, asked.model, **sizes)
    if found is None:
        causes = [f"for {one.name}, {one.no_groups}" for one in substances if one.no_groups]
        cause = "; ".join(causes) or "its table lacks some of their groups' interactions"
        raise InputError(f"components: modified UNIFAC has no estimate: {cause}")
    return _entry(
        found.model_dump(),
        components,
        temperatures=(asked.temperature, asked.temperature),
        **_of_an_estimate("Modified UNIFAC"),
    )


def _of_an_estimate(source: str) -> dict[str, Any]:
    return {"origin": "estimate", "source": source, "verdict": ESTIMATED, "tone": "warning"}


def _sizes(asked: NamedPair, components: Sequence[Component]) -> dict[str, list[float]]:
    if "r" not in MODELS[asked.model].extras:
        if asked.r or asked.q:
            raise InputError(f"r and q: {MODELS[asked.model].title} has none")
        return {}
    return {
        name: [*(getattr(asked, name) or (usual_size(one, name) for one in components))]
        for name in ("r", "q")
    }


def usual_size(component: Component, name: str) -> float:
    """Its r or its q: its own, or else that of its groups."""
    try:
        own: float | None = getattr(component, name)
        return own or group_sums(identify_component(component))["rq".index(name)]
    except UnknownCompoundError as error:
        raise InputError(f"{name}: UNIQUAC needs that of “{component.name}”, but {error}") from None


def cas_of(component: Component) -> str | None:
    try:
        return identify_component(component).cas
    except UnknownCompoundError:
        return component.cas


def _entry(values: dict[str, Any], substances: Sequence[Component], **facts: Any) -> PairEntry:
    own = {name: values[name] for name in ParameterSet.model_fields}
    try:
        return PairEntry(**own, cas_numbers=[*map(cas_of, substances)], **facts)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
