"""The solvents that have published tie lines with a solute and its carrier."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.measurements import Measurements
from tieline.published.finding import Literature
from tieline.published.sets import LoadedSet, load_sets
from tieline.store.published import PublishedSet, Wanted, find_sets

ROOM_TEMPERATURE = 298.15
# In K: tie lines this near to the nearest are of its isotherm.
SAME_ISOTHERM = 1.0
# D and S are medians over so many tie lines, those with the least solute.
DILUTE_LINES = 3


@dataclass(frozen=True)
class SolventFigures:
    """One set's most dilute tie lines at the temperature `T`, in mass fractions.

    `solute` is its fraction in the raffinate, and `loss` that of the solvent there. `D` and `S`
    are None where a fraction that they need was not detected.
    """

    about: PublishedSet
    solvent: str
    substance: str
    T: float
    solute: float | None
    D: float | None
    S: float | None
    loss: float


def published_solvents(
    literature: Literature, temperature: float = ROOM_TEMPERATURE
) -> list[list[SolventFigures]]:
    """The literature's components are the solute and the carrier.

    Each solvent has its sets, the nearest to the temperature first. The highest D leads.
    """
    solute, carrier = literature.substances
    if not (solute and carrier):
        return []
    if solute == carrier:
        raise InputError("The solute and the carrier are one substance")
    wanted = Wanted(containing=(solute, carrier), size=3, kind="tie-lines")
    sets = load_sets(literature.database, find_sets(literature.database, wanted), identified=False)
    by_solvent: dict[str, list[SolventFigures]] = {}
    found = (one for each in sets for one in _extraction(each, solute, carrier, temperature))
    for each in sorted(found, key=lambda each: abs(each.T - temperature)):
        by_solvent.setdefault(each.substance, []).append(each)
    return sorted(by_solvent.values(), key=lambda own: -(own[0].D or 0))


def _extraction(
    loaded: LoadedSet, solute: str, carrier: str, temperature: float
) -> Iterator[SolventFigures]:
    """Nothing if the third component is no solvent, but is itself shared between the two."""
    data, substances = loaded.data, loaded.about.substances
    assert isinstance(data, Measurements)
    (solvent,) = {*substances} - {solute, carrier}
    order = [substances.index(each) for each in (solute, carrier, solvent)]
    masses = [data.components[k].molar_mass for k in order]
    if None in masses:
        return
    at = data.temperatures[np.abs(data.temperatures - temperature).argmin()]
    lines = data.compositions[np.abs(data.temperatures - at) <= SAME_ISOTHERM][:, :, order] * masses
    lines /= lines.sum(axis=2, keepdims=True)
    # The raffinate first.
    is_turned = (lines[:, 0, 2] - lines[:, 0, 1]) > (lines[:, 1, 2] - lines[:, 1, 1])
    lines[is_turned] = lines[is_turned, ::-1]
    lines = lines[lines[:, :, 0].sum(axis=1).argsort()]
    gains = lines[0, 1] - lines[0, 0]
    if not gains[1] < 0 < gains[2] or gains[2] < abs(gains[0]):
        return
    dilute = lines[(lines[:, :, 0] > 0).all(axis=1)][:DILUTE_LINES]
    with np.errstate(all="ignore"):
        ratios = dilute[:, 1] / dilute[:, 0]
        factors = ratios[:, 0] / ratios[:, 1]
    fraction, d, s = map(_median, (dilute[:, 0, 0], ratios[:, 0], factors))
    name, loss = data.names[order[2]], float(lines[0, 0, 2])
    yield SolventFigures(loaded.about, name, solvent, float(at), fraction, d, s, loss)


def _median(values: Array) -> float | None:
    known = values[np.isfinite(values) & (values > 0)]
    return float(np.median(known)) if len(known) else None
