"""The cost of look-ups in a new process, and how UNIFAC does on the published ternaries."""

import subprocess
import sys

import numpy as np

import tieline
from benchmarks import corpus
from tieline.intake.lookup.index import prepare_index

NAMES = {
    "stored compounds": ["water", "nonan-2-one", "1-methylethyl ethanoate"],
    "an ionic liquid": ["heptane", "toluene", "1-butyl-3-methylimidazolium hexafluorophosphate"],
    "a structure for RDKit": ["water", "hexane", "propylene carbonate"],
}
OURS = """
from tieline.intake.lookup.substances import Component, substances_of
from tieline.regression.prediction import Prediction
Prediction.of(substances_of([*map(Component, names)]))
"""
LIBRARIES = """
from chemicals import Tb, vapor_pressure
from chemicals.identifiers import get_pubchem_db
from thermo.unifac import DOUF2IP, UNIFAC_group_assignment_DDBST
for record in filter(None, map(get_pubchem_db().search_name, names)):
    UNIFAC_group_assignment_DDBST(record.CASs, "MODIFIED_UNIFAC"), Tb(record.CASs)
vapor_pressure.Psat_data_Perrys2_8
"""
TIMED = """
import resource, sys, time
import tieline.regression.fitting
def used():
    return time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
names, before = sys.argv[2:], used()
exec(sys.argv[1])
print(*(after - start for after, start in zip(used(), before)))
"""


def cost(code: str, names: list[str]) -> list[float]:
    """Processor seconds and MB on top of what a fit imports."""
    printed = subprocess.check_output([sys.executable, "-c", TIMED, code, *names])
    return [*map(float, printed.split())]


def main() -> None:
    sample = corpus.parser_with_sample(__doc__).parse_args().sample
    prepare_index()
    for kind, names in NAMES.items():
        (ours, memory), (theirs, their_memory) = cost(OURS, names), cost(LIBRARIES, names)
        print(
            f"{kind}: {ours:.3f} s and {memory:.0f} MB; from the libraries {theirs:.2f} s and "
            f"{their_memory:.0f} MB, {theirs / ours:.0f} times as long"
        )
    found = [tieline.compare_unifac(tieline.read(p)) for p in corpus.files("ternary", sample)]
    for variant in zip(*(one.predictions for one in found), strict=True):
        rmsds = [one.rmsd for one in variant if one.rmsd is not None]
        failures = sum("solver failed" in one.obstacle for one in variant)
        print(
            f"{variant[0].title}: predicts {corpus.share(len(rmsds), len(variant))}, "
            f"median RMSD {np.median(rmsds):.3f}; {failures} failures of the solver"
        )


if __name__ == "__main__":
    main()
