"""The population optimizers by name, with their control parameters and published values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tieline.errors import InputError

PopulationMethod = Literal[
    "de-rand1",
    "de-best1",
    "de-rand2",
    "de-best2",
    "de-current-to-best1",
    "de-current-to-rand1",
    "jde",
    "jade",
    "code",
    "pso-c",
    "pso-d",
    "pso-i",
    "pso-di",
    "pso-cf",
    "ga",
    "bfo",
    "ibfo",
]
Controls = Mapping[str, float]


@dataclass(frozen=True)
class Control:
    meaning: str
    default: float
    low: float = 0.0
    high: float = 1.0
    whole: bool = False


@dataclass(frozen=True)
class Method:
    """`population` None means ten for each variable."""

    label: str
    controls: Mapping[str, Control]
    population: int | None = 200
    iterations: int = 1000
    smallest_population: int = 4


def _evolution(strategy: str, smallest: int = 4) -> Method:
    controls = {"F": Control("mutation factor", 0.5, high=2), "CR": Control("crossover rate", 0.9)}
    return Method(f"DE/{strategy}", controls, smallest_population=smallest)


def _swarm(label: str, c1: float, c2: float, first: str = "", **more: Control) -> Method:
    controls = {
        "c1": Control(f"{first}pull of a particle's own best", c1, high=10),
        "c2": Control(f"{first}pull of its neighbours' best", c2, high=10),
        **more,
        "neighbourhood": Control("share of the ring that a particle sees", 0.25),
        "velocity_limit": Control("longest step, as a share of the bounds", 0.5, low=1e-6),
    }
    return Method(label, controls, population=None)


def _foraging(label: str, dispersal: str) -> Method:
    controls = {
        "step": Control("length of a move, as a share of the bounds", 0.01, low=1e-9),
        "shrink": Control("share of that length left at the last iteration", 1, low=1e-9),
        "swims": Control("most moves after a good tumble", 5, high=100, whole=True),
        "lifetime": Control("iterations between reproductions", 20, 1, 1e4, whole=True),
        "generations": Control("reproductions between dispersals", 8, 1, 1e4, whole=True),
        "dispersal": Control(dispersal, 0.25),
    }
    return Method(label, controls, population=50, iterations=20 * 8 * 20)


METHODS: dict[PopulationMethod, Method] = {
    "de-rand1": _evolution("rand/1"),
    "de-best1": _evolution("best/1"),
    "de-rand2": _evolution("rand/2", 6),
    "de-best2": _evolution("best/2", 5),
    "de-current-to-best1": _evolution("current-to-best/1"),
    "de-current-to-rand1": _evolution("current-to-rand/1"),
    "jde": Method(
        "jDE",
        {
            "F": Control("first mutation factor", 0.5, high=2),
            "CR": Control("first crossover rate", 0.9),
            "F_low": Control("lowest new mutation factor", 0.1, high=2),
            "F_span": Control("range of new mutation factors", 0.9, high=2),
            "tau1": Control("chance of a new mutation factor", 0.1),
            "tau2": Control("chance of a new crossover rate", 0.1),
        },
    ),
    "jade": Method(
        "JADE",
        {
            "F": Control("first mean mutation factor", 0.5, low=0.01),
            "CR": Control("first mean crossover rate", 0.5),
            "p": Control("share of the best that lead", 0.05),
            "c": Control("rate of adaptation", 0.1),
            "archive": Control("size of the archive, in populations", 1, high=10),
        },
    ),
    "code": Method(
        "CoDE",
        {
            f"{name}{k}": Control(f"{meaning} of setting {k}", value, high=high)
            for k, pair in enumerate([(1.0, 0.1), (1.0, 0.9), (0.8, 0.2)], start=1)
            for name, meaning, high, value in zip(
                ("F", "CR"), ("mutation factor", "crossover rate"), (2, 1), pair, strict=True
            )
        },
        smallest_population=6,
    ),
    "pso-c": _swarm("PSO-C", 3, 1),
    "pso-d": _swarm(
        "PSO-D", 3, 1, "first ", c1_end=Control("last c1; c1 + c2 stays", 0.5, high=10)
    ),
    "pso-i": _swarm("PSO-I", 3.5, 0.5, w=Control("inertia", 0.6, high=2)),
    "pso-di": _swarm(
        "PSO-DI",
        3.5,
        0.5,
        w=Control("first inertia", 0.6, high=2),
        w_end=Control("last inertia", 0.4, high=2),
    ),
    "pso-cf": _swarm("PSO-CF", 3.5, 1.5),
    "ga": Method(
        "Genetic algorithm",
        {
            "tournament": Control("rivals for each parent", 2, 1, 100, whole=True),
            "crossover": Control("chance that parents are blended", 0.8),
            "blend": Control("how far a child may lie beyond its parents", 0.5, high=2),
            "mutation": Control("chance that a gene mutates", 0.1),
            "spread": Control("first size of a mutation, as a share of the bounds", 0.1),
            "elite": Control("share of the best kept unchanged", 0.05, high=0.5),
        },
    ),
    "bfo": _foraging("BFO", "chance of dispersal"),
    "ibfo": _foraging("iBFO", "chance of dispersal while all values are equal"),
}
MEANINGS = {
    "auto": "least squares from many starts",
    "de-rand1": "classic differential evolution",
    "de-best1": "steps from the best member",
    "de-rand2": "two differences a step",
    "de-best2": "two differences from the best",
    "de-current-to-best1": "each member drawn to the best",
    "de-current-to-rand1": "each member drawn to another",
    "jde": "evolution that tunes itself",
    "jade": "adaptive evolution with an archive",
    "code": "evolution with three strategies",
    "pso-c": "classic particle swarm",
    "pso-d": "swarm with shifting pulls",
    "pso-i": "swarm with inertia",
    "pso-di": "swarm with falling inertia",
    "pso-cf": "swarm with constriction",
    "ga": "tournaments, blending and mutation",
    "bfo": "bacterial foraging",
    "ibfo": "improved bacterial foraging",
}


def controls_of(name: PopulationMethod, given: Controls) -> dict[str, float]:
    """The defaults, overridden by `given`."""
    known = METHODS[name].controls
    for key, value in given.items():
        if key not in known:
            raise InputError(f"controls: {name} has no {key!r}; it has {', '.join(known)}")
        control = known[key]
        if not control.low <= value <= control.high or (control.whole and value % 1):
            raise InputError(
                f"controls: {key} must be a {'whole ' * control.whole}number from "
                f"{control.low:g} to {control.high:g}, not {value:g}"
            )
    values = {key: given.get(key, control.default) for key, control in known.items()}
    if name == "pso-cf" and values["c1"] + values["c2"] <= 4:
        raise InputError("controls: the constriction factor needs c1 + c2 above 4")
    if name == "pso-d" and values["c1_end"] > values["c1"] + values["c2"]:
        raise InputError("controls: c1_end must not exceed c1 + c2, or c2 would turn negative")
    return values
