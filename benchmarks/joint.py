"""What joint fits cost beside separate ones: families, processes, and twelve ternaries at once."""

import resource
import statistics

import numpy as np

import tieline
from benchmarks import corpus
from tieline.binary_data import DataSet

SOLVENTS = 12


def folders(prefix: str, sample: int | None) -> list[list[DataSet]]:
    found = sorted((corpus.SHARED / "data/joint").glob(f"{prefix}_*"))[:sample]
    return [
        [data for path in sorted(folder.glob("*.csv")) for data in tieline.read_data_sets(path)]
        for folder in found
    ]


def simulated_family() -> list[tieline.Measurements]:
    """One carrier and one solute with twelve solvents, and 0.002 of noise."""
    random, systems = np.random.default_rng(1), []
    for number in range(SOLVENTS):
        tau = np.array([[0, 1.2, 4.2], [-0.4, 0, 0.6], [1.2, -0.3, 0]])
        tau[:2, 2], tau[2, :2] = (
            own + random.normal(0, 0.2, 2) for own in (tau[:2, 2], tau[2, :2])
        )
        names = ["carrier", "solute", f"solvent {number + 1}"]
        values = {"a": 0 * tau, "b": 300 * tau, "alpha": 0 * tau + 0.2}
        truth = tieline.ParameterSet.model_validate(
            {
                "components": names,
                "model": "nrtl",
                "parameters": {k: m.tolist() for k, m in values.items()},
            }
        )
        feeds = [[0.6 * (1 - x), x, 0.4 * (1 - x)] for x in np.linspace(0.02, 0.16, 8)]
        lines = np.array([sorted(phase.x for phase in tieline.flash(truth, z, 300)) for z in feeds])
        noisy = np.abs(lines + random.normal(0, 0.002, lines.shape))
        systems.append(
            tieline.Measurements(tuple(map(tieline.Component, names)), np.full(8, 300.0), noisy)
        )
    return systems


def separate(data_sets: list[DataSet]) -> float:
    return sum(tieline.fit(d).seconds for d in data_sets if isinstance(d, tieline.Measurements))


def main() -> None:
    sample = corpus.parser_with_sample(__doc__).parse_args().sample
    for prefix, aim in (("family", "closest"), ("process", "simulation")):
        options = tieline.JointOptions(aim=aim)
        ratios = [
            tieline.fit_joint(d, options).seconds / separate(d) for d in folders(prefix, sample)
        ]
        print(f"{prefix}: median {statistics.median(ratios):.2f}, most {max(ratios):.2f} times")
    systems: list[DataSet] = [*simulated_family()]
    result = tieline.fit_joint(systems)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{SOLVENTS} ternaries, {len(result.components)} components: sound {result.sound}, RMSD "
        f"{result.rmsd:.4f}, {result.seconds / separate(systems):.2f} times, {peak:.0f} MB at most"
    )


if __name__ == "__main__":
    main()
