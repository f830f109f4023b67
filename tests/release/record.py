"""Records a release: `python -m tests.release.record VERSION`, with that release installed.

It writes results of the simulated examples and the public surface to `releases/VERSION/`, which is
never written again. The database of that version, in `tests/store/releases/`, must be there first.
"""

import json
import shutil
import sys
from contextlib import chdir
from importlib.resources import files

import tieline
from tests.kinds.samples import SAMPLES
from tests.release.surface import RELEASES, whole_surface
from tieline.intake.densities.examples import template

EXAMPLES = files("tieline") / "intake" / "examples"
TWO_LIQUIDS = {
    "components": ["carrier", "solute", "solvent"],
    "T": 298.15,
    "feed": [0.45, 0.15, 0.4],
    "model": {
        "kind": "NRTL",
        "tau": [[0, 1.1, 3.2], [-0.2, 0, 0.4], [1.4, -0.3, 0]],
        "alpha": [[0, 0.3, 0.2], [0.3, 0, 0.3], [0.2, 0.3, 0]],
    },
}


def results(folder):
    shutil.copy(EXAMPLES / "water-acetic-acid-mibk-simulated.csv", folder / "tie-lines.csv")
    (folder / "densities.csv").write_bytes(template())
    ternary = tieline.read(folder / "tie-lines.csv")
    binary = tieline.read(EXAMPLES / "methanol-cyclohexane-simulated.csv")
    for model in ("nrtl", "uniquac", "margules2", "margules3"):
        yield f"fit-{model}", tieline.fit(ternary, tieline.FitOptions(model=model))
    yield "fit-binary", tieline.fit(binary, tieline.FitOptions(alpha="fit", leave_one_out=True))
    design = tieline.StudyOptions(compare={"model": ["nrtl", "margules2"]})
    yield "study", tieline.study(binary, design)
    yield "equilibrium", tieline.equilibrate(tieline.EquilibriumProblem(**TWO_LIQUIDS))
    design = tieline.EquilibriumStudyOptions(**SAMPLES["equilibrium_study"]("water")["options"])
    problems = [tieline.EquilibriumProblem(**TWO_LIQUIDS)]
    yield "equilibrium_study", tieline.study_equilibria(problems, design)
    with chdir(folder):  # a result keeps the path that it was read by
        densities = tieline.read_densities("densities.csv")
    for model in ("redlich-kister", "rackett"):
        options = tieline.DensityOptions(model=model)
        yield f"density-{model}", tieline.fit_density(densities, options)


def main(version):
    folder = RELEASES / version
    folder.mkdir(parents=True)
    for name, result in results(folder):
        (folder / f"{name}.json").write_text(result.model_dump_json() + "\n", encoding="utf-8")
    entries = [json.dumps({n: t}, ensure_ascii=False) for n, t in whole_surface(version).items()]
    text = "{\n" + ",\n".join(entry[1:-1] for entry in entries) + "\n}\n"
    (folder / "surface.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
