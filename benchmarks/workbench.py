"""How long the workbench takes to answer a change of a parameter, against a default fit."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from fastapi.testclient import TestClient

import tieline
from benchmarks import corpus
from tieline.jobs.kinds.tie_lines import add_result
from tieline.settings import Settings
from tieline.store import systems
from tieline.store.workspaces import personal_workspace
from tieline.web.app import create_app

DEFAULT_SAMPLE = 8
CHANGES = 12
# In K: about 0.03 in τ, a small movement of a slider.
STEP = 10.0
TARGET = 0.1


def answer_seconds(client: TestClient, fit_id: str, result: tieline.FitResult) -> float:
    """The median for the whole request: database, verdict, diagram and JSON."""
    form = {"model": result.model, "tool": "parameters"}
    for name, matrix in result.parameters.model_dump().items():
        for i, row in enumerate(matrix, start=1):
            form |= {f"{name}{i}{j}": str(value) for j, value in enumerate(row, start=1)}
    times = []
    for change in range(CHANGES):
        form["b12"] = str(result.parameters.b[0][1] + STEP * (change - CHANGES / 2))
        started = time.perf_counter()
        answer = client.post(f"/fits/{fit_id}/workbench/trial", json=form)
        times.append(time.perf_counter() - started)
        if answer.status_code != 200:
            sys.exit(f"the workbench answered {answer.status_code}: {answer.text}")
    return statistics.median(times)


def main() -> None:
    sample = corpus.parser_with_sample(__doc__).parse_args().sample or DEFAULT_SAMPLE
    pairs = []
    with tempfile.TemporaryDirectory() as directory:
        settings = Settings(
            data_dir=Path(directory), database_url=None, redis_url=None, mode="personal"
        )
        app = create_app(settings)
        workspace = personal_workspace(app.state.services.database)
        client = TestClient(app, base_url="http://127.0.0.1")
        for path in corpus.files("ternary", sample):
            measurements = tieline.read(path)
            result = tieline.fit(measurements)
            system = systems.add_system(workspace, measurements, path.name, b"")
            answer = answer_seconds(client, add_result(workspace, system.id, result), result)
            pairs.append((answer, result.seconds))
            print(f"{path.stem}: answer {1e3 * answer:.0f} ms, fit {1e3 * result.seconds:.0f} ms")
        app.state.services.database.close()
    answer, fit = (statistics.median(times) for times in zip(*pairs, strict=True))
    verdict = "met" if answer <= TARGET * fit else "missed"
    print(f"Median answer {1e3 * answer:.0f} ms, median default fit {1e3 * fit:.0f} ms")
    print(f"Ratio {answer / fit:.3f}; the target of {TARGET:g} is {verdict}")


if __name__ == "__main__":
    main()
