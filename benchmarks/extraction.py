"""Counter-current designs on every published ternary, judged by the referee's Gibbs energy."""

from collections import Counter
from pathlib import Path

import numpy as np

import tieline
from benchmarks import corpus
from tieline.arrays import Array
from tieline.extraction.design import Design
from tieline.extraction.records import MOST_STAGES

TARGET = 0.95
TIMES_MINIMUM = (1.1, 1.5, 3.0)
# Of the solute in the measured raffinates.
FEEDS = {"lean": 0.1, "middling": 0.5, "rich": 1.0}
UNDETECTED = 1e-4
BALANCED, LEVEL, STABLE, ROUNDING = 1e-9, 1e-7, -1e-6, 1e-10


class Judge:
    """Shares no code with the product."""

    def __init__(self, result: tieline.FitResult, temperature: float) -> None:
        referee = corpus.tool("referee")
        self.gibbs = referee.gibbs_of_mixing("nrtl", result.parameters.model_dump(), temperature)
        self.flash = referee.Flash(self.gibbs, 3)
        self.points = np.maximum(referee.graded(referee.lattice(3, 60), 2.0), 1e-300)
        self.energies = self.gibbs(self.points)
        self.tau = np.array(result.parameters.a) + np.array(result.parameters.b) / temperature
        self.g = np.exp(-np.array(result.parameters.alpha) * self.tau)

    def ln_activities(self, x: Array) -> Array:
        sums = x @ self.g
        means = x @ (self.tau * self.g) / sums
        rest = (x / sums) @ (self.tau * self.g).T - (x * means / sums) @ self.g.T
        ln_a: Array = np.log(x) + means + rest
        return ln_a

    def faults(self, feed: Array, solvent: Array, flows: Array) -> list[str]:
        raffinates, extracts = np.vstack([feed, flows[:, 0]]), np.vstack([flows[:, 1], solvent])
        balance = (raffinates[:-1] + extracts[1:]) / flows.sum(axis=1) - 1
        one, other = (self.ln_activities(n / n.sum(axis=1)[:, None]) for n in flows.swapaxes(0, 1))
        passed = {
            "unbalanced": np.abs(balance).max() < BALANCED,
            "not at equilibrium": np.abs(one - other).max() < LEVEL,
            "unstable": (self.energies - one @ self.points.T).min() > STABLE,
        }
        return [fault for fault, is_fine in passed.items() if not is_fine]


def fit_of(path: Path, kept: Path | None) -> tieline.FitResult:
    stored = kept and kept / f"{path.stem}.json"
    if stored and stored.exists():
        return tieline.FitResult.model_validate_json(stored.read_bytes())
    result = tieline.fit(tieline.read(path))
    if stored:
        stored.write_text(result.model_dump_json())
    return result


def outcome(design: Design, judge: Judge) -> tuple[str, str]:
    """Of 1 to 30 stages, and any details."""
    feed, solvent = design.units.feed, design.task.solvent_ratio * design.units.solvent
    for count in range(1, MOST_STAGES + 1):
        try:
            flows = design.stages.flows(design.cascade(count))
        except tieline.ConvergenceError as error:
            return "NOT CONVERGED", str(error)
        except tieline.InputError as error:
            if count > 1:
                return "leaves the two-liquid region", str(error)
            mixed = feed + solvent
            if len(judge.flash(mixed / mixed.sum())) == 2:
                return "WRONGLY REFUSED", str(error)
            return "feed and solvent form one liquid; the referee agrees", ""
        if faults := judge.faults(feed, solvent, flows):
            return "WRONG STAGES", f"{count} stages: {faults}"
        if count > 1 and design.recovery(count) < design.recovery(count - 1) - ROUNDING:
            fall = design.recovery(count - 1), design.recovery(count)
            return "RECOVERY FALLS", f"at {count} stages, from {fall[0]:.6f} to {fall[1]:.6f}"
    return "all 30 converge, balanced and stable", ""


def main() -> None:
    parser = corpus.parser_with_sample(__doc__)
    parser.add_argument("--feed", nargs="+", choices=FEEDS, default=[*FEEDS])
    parser.add_argument("--fits", type=Path, help="a folder in which the fits are kept for reuse")
    arguments, tally = parser.parse_args(), Counter[str]()
    for path in corpus.files("ternary", arguments.sample):
        result = fit_of(path, arguments.fits)
        roles, temperature = result.find_roles(), result.middle_temperature()
        assert roles is not None
        judge, (solute, carrier, solvent) = Judge(result, temperature), np.eye(3)[[*roles[:3]]]
        raffinates = result.measurements().compositions[:, roles.raffinate]
        shares = raffinates @ solute / (raffinates @ (solute + carrier))
        for name in arguments.feed:
            share = max(np.quantile(shares[shares < 1], FEEDS[name]), UNDETECTED)
            task = tieline.ExtractionTask(
                temperature=temperature,
                feed=(carrier + share * (solute - carrier)).tolist(),
                solvent=solvent.tolist(),
                solvent_ratio=1,
                target=TARGET,
            )
            least = Design(result, task).constructed_minimum[0]
            tally["(feeds without a minimum)"] += not least
            for times in TIMES_MINIMUM if least else ():
                ratio = {"solvent_ratio": times * (least or 0)}
                kind, details = outcome(Design(result, task.model_copy(update=ratio)), judge)
                tally[kind] += 1
                if details:
                    print(f"{path.name}, {name} feed, {times} x: {kind}: {details}", flush=True)
    for kind, count in tally.most_common():
        print(f"{count:6}  {kind}")


if __name__ == "__main__":
    main()
