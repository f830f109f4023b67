"""The components on the import page: what is settled of each, and what is suggested."""

from dataclasses import dataclass

from tieline.intake.draft import Answers, ComponentAnswer, Draft
from tieline.intake.lookup.suggestions import Suggestion, suggest
from tieline.measurements import Component

CONSTANTS = ("cas", "molar_mass", "r", "q")
USUAL_COUNT = 3


@dataclass(frozen=True)
class ComponentForm:
    """`read` is the reader's view, which includes the `answer`."""

    label: str
    answer: ComponentAnswer
    read: Component
    suggestion: Suggestion

    def shown(self, constant: str) -> str | float | None:
        """What holds while the field is empty."""
        value: str | float | None = getattr(self.read, constant)
        return value or getattr(self.suggestion, constant)

    @property
    def unconfirmed(self) -> dict[str, str | float]:
        """The suggested constants that neither the user nor the file has overruled."""
        return {
            constant: value
            for constant in CONSTANTS
            if (value := getattr(self.suggestion, constant))
            and getattr(self.answer, constant) is None
            and self.shown(constant) == value
        }


def component_forms(draft: Draft, answers: Answers) -> list[ComponentForm]:
    roles = (draft.columns | answers.columns).values()
    mapped = max((role.component + 1 for role in roles if role.component is not None), default=0)
    count = max(len(draft.components), len(answers.components), mapped)
    if not draft.components and not answers.components:
        count = max(count, USUAL_COUNT)
    forms = []
    for index in range(count):
        answer = answers.components[index] if index < len(answers.components) else ComponentAnswer()
        read = draft.components[index] if index < len(draft.components) else Component("")
        numbered = f"component {index + 1}"
        name = answer.name or read.name or numbered
        identity = answer.cas or read.cas or name
        suggestion = Suggestion() if identity == numbered else suggest(identity)
        forms.append(ComponentForm(name, answer, read, suggestion))
    return forms
