"""How a problem is solved: by the default solver, or by a population optimizer in β variables."""

from tieline.optimize.options import LocalFinish, SearchOptions
from tieline.option_fields import like


class EquilibriumOptions(SearchOptions):
    """Any optimizer but auto searches in β variables, and may miss the equilibrium."""

    not_for_auto = ("population", "iterations", "stagnation", "controls", "finish")

    finish: LocalFinish = like(SearchOptions, "finish", "none")
