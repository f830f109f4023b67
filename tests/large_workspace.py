"""A workspace of any size, made of copies of a few real fits."""

from datetime import timedelta
from functools import cache

from tieline.intake import read_bytes
from tieline.intake.answers import Answers
from tieline.intake.examples import EXAMPLES
from tieline.store.jobs import ended, insert_jobs, new_job
from tieline.store.systems import insert_system
from tieline.store.tables import new_identifier, now


@cache
def fitted_example(name):
    """The file, its data, and the stored form of their default fit."""
    from tieline.regression.fitting import fit

    content = EXAMPLES[name].content()
    data = read_bytes(content, EXAMPLES[name].filename)
    return content, data, fit(data).model_dump(mode="json")


def fill_workspace(workspace, systems, fits, samples=None):
    """Adds that many systems, a minute apart, and deals that many finished fits out among them.

    `samples` are as `fitted_example` gives them.
    """
    samples = samples or [fitted_example("acetic-acid")]
    start = now() - timedelta(minutes=systems + 1)
    for number in range(systems):
        content, data, result = samples[number % len(samples)]
        system_id, created = new_identifier(), start + timedelta(minutes=number)
        columns = {"id": system_id, "filename": f"run-{number + 1}.csv", "created_at": created}
        rows = [
            new_job("fit", result["options"])
            | ended("done")
            | {"progress": 1.0, "result": result}
            | {"created_at": created + timedelta(milliseconds=k + 1)}
            for k in range(number, fits, systems)
        ]
        with workspace.database.writing() as connection:
            insert_system(
                connection, workspace, data, Answers(), upload=content, sums=[], **columns
            )
            if rows:
                insert_jobs(connection, workspace, [(row, [system_id]) for row in rows])
