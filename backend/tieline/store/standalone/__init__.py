"""Stand-alone jobs: those whose request is their whole input, and which belong to no system.

docs/development/README.md lists the modules that each name in `NAMES` stands for.
"""

from importlib import import_module

from tieline.store.standalone.kind import Kind

NAMES = ("equilibrium", "equilibrium_study", "density")

STANDALONE: dict[str, Kind] = {name: import_module(f"{__name__}.{name}").KIND for name in NAMES}
