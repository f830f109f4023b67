"""Picking a sheet or a data set."""

from typing import Literal

from tieline.intake.findings import Choice, UnansweredError
from tieline.intake.grid import quoted

CHOICES_LISTED = 30


def choose(choices: list[Choice], key: str | None, answer: Literal["sheet", "dataset"]) -> int:
    """The index of the choice with this key, position from 1, or unique part of its label."""
    if key is None and len(choices) == 1:
        return 0
    if key is not None:
        wanted = key.strip().casefold()
        for matches in (
            [choice.key == key for choice in choices],
            [choice.key.strip().casefold() == wanted for choice in choices],
            [str(number) == wanted for number in range(1, len(choices) + 1)],
            [not wanted.isdigit() and wanted in choice.label.casefold() for choice in choices],
        ):
            if matches.count(True) == 1:
                return matches.index(True)
    raise ask(choices, key, answer)


def ask(
    choices: list[Choice], key: str | None, answer: Literal["sheet", "dataset"]
) -> UnansweredError:
    noun = "sheet" if answer == "sheet" else "data set"
    listed = "; ".join(
        quoted(choice.key) if answer == "sheet" else f"{choice.key}: {choice.label[:200]}"
        for choice in choices[:CHOICES_LISTED]
    )
    more = "; …" if len(choices) > CHOICES_LISTED else ""
    cause = f"there are {len(choices)} {noun}s"
    if key is not None:
        cause = f"{quoted(key)} is not one {noun} of these"
    return UnansweredError(answer, f"{cause} ({listed}{more})", f"choose one with --{answer}")
