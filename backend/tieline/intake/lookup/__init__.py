"""Constants that a file omits, looked up offline by name. Every match comes with a note.

Names, groups and vapour pressures come from `index`. The libraries behind it are slow to load, so
they are imported only where they are used.
"""

from tieline.intake.lookup.molar_masses import with_molar_masses
from tieline.intake.lookup.uniquac_sizes import with_uniquac_sizes

__all__ = ["with_molar_masses", "with_uniquac_sizes"]
