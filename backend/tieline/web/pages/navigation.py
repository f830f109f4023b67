"""The entries at the top of every page, in the order of the work: data, fits, their use."""

from collections.abc import Sequence
from typing import NamedTuple


class Link(NamedTuple):
    label: str
    path: str
    # Shown in a menu.
    purpose: str = ""


class Menu(NamedTuple):
    label: str
    links: Sequence[Link]


NAVIGATION: Sequence[Link | Menu] = (
    Link("Your systems", "/#systems"),
    Link("Published data", "/published"),
    Menu(
        "Fit several",
        (
            Link("Article", "/article", "Each system apart, with tables and figures for a journal"),
            Link("Joint fit", "/joint", "One parameter set for several data sets"),
            Link("Studies", "/studies", "Compare models, optimizers or settings"),
        ),
    ),
    Menu(
        "Calculate",
        (
            Link("Solvents", "/solvents", "Compare them for one extraction"),
            Link("Equilibrium", "/equilibrium", "The phases that a feed forms"),
            Link("Densities", "/density", "Correlate the densities of mixtures"),
            Link("Your pairs", "/pairs", "Saved parameters, as a file for a simulator"),
        ),
    ),
    Link("Workspace", "/workspace"),
)
