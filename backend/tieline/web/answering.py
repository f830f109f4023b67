"""Answers as a page or a client sends them: typed as text, and each given for something."""

from collections.abc import Callable, Mapping
from typing import Any

from tieline.errors import InputError, concerning
from tieline.intake.answers import Answers, ComponentAnswer
from tieline.intake.draft import Draft
from tieline.intake.grid import quoted
from tieline.intake.typed_numbers import typed_number, typed_numbers
from tieline.intake.typed_units import without_units

# Of a component: the name that its constants were confirmed or typed for.
GIVEN_FOR = "given_for"


def read_typed(given: dict[str, Any]) -> None:
    """Turns the texts of numeric answers into numbers. Molar masses may also be formulas."""
    if isinstance(text := given.get("temperature"), str):
        with concerning("temperature"):
            given["temperature"] = without_units(
                text, f"T / {given.get('temperature_unit') or 'K'}"
            )
    components = ((one, ComponentAnswer.model_fields) for one in _components(given))
    for record, fields in [(given, Answers.model_fields), *components]:
        for name, field in fields.items():
            is_number = field.annotation == float | None and name != "molar_mass"
            if is_number and isinstance(record.get(name), str):
                record[name] = typed_number(record[name], name)
    if isinstance(rows := given.get("header_rows"), str):
        is_none = rows.strip().casefold() == "none"
        given["header_rows"] = [] if is_none else typed_numbers(rows, "header rows", whole=True)


def require_same_part(given: Mapping[str, Any], fields: Mapping[str, object]) -> None:
    """Edits and conditions must not follow a request to another sheet or data set."""
    if not given.keys() - {"sheet", "dataset"}:
        return
    for part in ("sheet", "dataset"):
        old, new = given.get(part), fields.get(part)
        if old is not None and new is not None and old != new:
            raise InputError(
                f"{part}: the answers were given for {quoted(str(old))}, not {quoted(str(new))}; "
                "send only answers that belong to it"
            )


def take_owners(given: dict[str, Any]) -> dict[int, str]:
    """Removes each component's `given_for`, and returns them by the component's place."""
    owners = {k: one.pop(GIVEN_FOR, None) for k, one in enumerate(_components(given))}
    if any(not isinstance(name, str | None) for name in owners.values()):
        raise InputError(f"components: {GIVEN_FOR} must be a name")
    return {place: name for place, name in owners.items() if name is not None}


def without_strays(
    answers: Answers, owners: Mapping[int, str], read: Callable[[Answers], Draft]
) -> Answers:
    """Drops the constants of a component that no longer has the name that they were given for.

    Typing changes a name, but so do an edited heading and another role for a column.
    """
    names = [one.name for one in answers.components]
    if not all(names[place] for place in owners):
        found = [component.name for component in read(answers).components] + [""] * len(names)
        names = [typed or name for typed, name in zip(names, found, strict=False)]
    kept = tuple(
        ComponentAnswer(name=one.name) if name and not _same(owners.get(k, name), name) else one
        for k, (one, name) in enumerate(zip(answers.components, names, strict=True))
    )
    return answers.model_copy(update={"components": kept})


def _same(name: str, other: str) -> bool:
    return name.split() == other.split()


def _components(given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Anything else is left for validation to refuse."""
    listed = given.get("components")
    is_usable = isinstance(listed, list) and all(isinstance(one, dict) for one in listed)
    return listed if isinstance(listed, list) and is_usable else []
