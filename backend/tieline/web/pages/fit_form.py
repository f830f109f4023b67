"""What the fit form offers for a system: its components after blending, and their r and q."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tieline.errors import InputError
from tieline.intake.lookup import with_uniquac_sizes
from tieline.intake.lookup.subgroups import as_text, by_name
from tieline.intake.lookup.substances import substances_of
from tieline.measurements import Component, Measurements
from tieline.models.catalogue import models_with
from tieline.models.parameters import ComponentReference
from tieline.regression.blend import blended
from tieline.web.pages.formats import sentence


@dataclass(frozen=True)
class FormComponents:
    """`matches` say what was looked up, and `unknown` why the rest could not be."""

    components: tuple[Component, ...]
    matches: list[str]
    unknown: list[str]
    blend_warnings: list[str]

    @property
    def groups(self) -> dict[str, tuple[str, str]]:
        """By name, the groups that are looked up and a sentence on their source."""
        return {
            one.name: (
                as_text(by_name(one.groups.get("modified", {}), "modified")),
                f"None: {one.no_groups}." if one.no_groups else sentence(one.assignment.source),
            )
            for one in substances_of(self.components)
        }


def form_components(
    measurements: Measurements, blend: Sequence[ComponentReference], model: str
) -> FormComponents:
    components, matches, unknown = list(measurements.components), [], []
    for index, component in enumerate(components if model in models_with("r") else []):
        try:
            (components[index],), notes = with_uniquac_sizes([component])
            matches += notes
        except InputError as error:
            unknown.append(f"{component.name}: {error.__cause__}.")
    measurements = replace(measurements, components=tuple(components))
    try:
        measurements, warnings = blended(measurements, blend)
    except InputError as error:
        warnings = [str(error).removeprefix("blend: ").capitalize() + "."]
    return FormComponents(measurements.components, matches, unknown, warnings)
