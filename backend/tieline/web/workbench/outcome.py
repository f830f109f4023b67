"""What one of the workbench's tools found."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ToolOutcome:
    """`context` is for the tool's template, and `traces` are added to the diagram."""

    context: dict[str, object]
    traces: list[Any] = field(default_factory=list)
