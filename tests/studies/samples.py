"""Made-up runs, for tests of what is done with them."""

from tieline.regression.studies.design import StudyOptions, plan_runs
from tieline.regression.studies.result import Outcome, StudySystem
from tieline.regression.studies.summary import run_of, summarise

ZEROS = [[0.0] * 3] * 3


def outcome(rmsd=0.01, sound=True, **fields):
    own = fields.get("objective_rmsd", rmsd)
    defaults = {
        "components": ["a", "b", "c"],
        "model": "nrtl",
        "parameters": {"a": ZEROS, "b": ZEROS, "alpha": ZEROS},
        "objective_rmsd": rmsd,
        "faults": [] if sound else ["A third liquid."],
        "fitted_parameters": 6,
        "best_iteration": 7,
        "evaluations": 1000,
        "seconds": 0.5,
        "convergence": [(10, 0.5), (100, own)],
    }
    return Outcome(rmsd=rmsd, sound=sound, **defaults | fields)


def summarised(outcomes, tie_lines=(8,), name="a + b + c", **options):
    """`outcomes` are in the order of the runs; a text stands for a run that failed."""
    options = StudyOptions(**options)
    runs = [
        run_of(run, "failed", error=each) if isinstance(each, str) else run_of(run, "done", each)
        for run, each in zip(plan_runs(options, len(tie_lines)), outcomes, strict=True)
    ]
    return summarise(options, [StudySystem(name=name, tie_lines=n) for n in tie_lines], runs)
