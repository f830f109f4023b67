"""What SciPy's differential evolution over yaeos reaches in a minute, beside the default fit."""

import time
from contextlib import suppress

import numpy as np
import scipy.optimize

import tieline
from benchmarks import corpus, peers
from tieline.arrays import Array


def evolve(measurements: tieline.Measurements, seconds: float) -> Array:
    """The best τ evaluated in time, with SciPy's default settings."""
    deadline, tried = time.perf_counter() + seconds, []

    def objective(values: Array) -> float:
        if tried and time.perf_counter() > deadline:
            raise TimeoutError
        tau = peers.tau_matrix(values)
        tried.append((peers.through_yaeos(measurements, tau, from_measured=True), tau))
        return tried[-1][0]

    with suppress(TimeoutError):
        scipy.optimize.differential_evolution(objective, [(-5, 20)] * 6, rng=1)
    return min(tried, key=lambda pair: pair[0])[1]


def main() -> None:
    parser = corpus.parser_with_sample(__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    referee, ratios, sound = corpus.tool("referee"), [], np.zeros(2, dtype=int)
    for path in corpus.files("ternary", arguments.sample):
        measurements, data = tieline.read(path), referee.read_tie_lines(path)[1:]
        fit = tieline.fit(measurements)
        parameters = fit.parameters.model_dump()
        found = {"a": evolve(measurements, arguments.seconds), "b": np.zeros((3, 3))}
        ours, theirs = (referee.judge(*data, "nrtl", p) for p in (parameters, parameters | found))
        ratios.append(theirs["rmsd"] / ours["rmsd"])
        sound += [theirs["sound"], ours["sound"]]
        print(
            f"SciPy {theirs['rmsd']:.5f} ({'sound' if theirs['sound'] else 'unsound'}), "
            f"ours {ours['rmsd']:.5f} in {fit.seconds:.1f} s: {path.name}",
            flush=True,
        )
    print(f"median RMSD, SciPy / ours: {np.median(ratios):.2f}")
    print(f"sound, of {len(ratios)}: SciPy {sound[0]}, ours {sound[1]}")


if __name__ == "__main__":
    main()
