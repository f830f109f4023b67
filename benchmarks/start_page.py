"""What the start page of a workspace of 5,000 fits costs, over that of a workspace of 20."""

import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from fastapi.testclient import TestClient

from tests.large_workspace import fill_workspace
from tests.pages.stage import Stage

# Systems and fits. All the systems are namesakes, which is the dearest case for their titles.
SMALL = (20, 20)
LARGE = ((5000, 5000), (500, 5000), (20, 5000))
ROUNDS = 40


def processor_time(client: TestClient, path: str) -> float:
    start = time.process_time()
    client.get(path).raise_for_status()
    return time.process_time() - start


def main() -> None:
    with ExitStack() as stack:
        clients = {}
        for size in (SMALL, *LARGE):
            stage = Stage(Path(stack.enter_context(TemporaryDirectory())))
            fill_workspace(stage.workspace, *size)
            clients[size] = stack.enter_context(TestClient(stage.app, base_url="http://127.0.0.1"))
        # In turns, so that a change in the machine's load falls on all alike.
        rounds = [
            {size: processor_time(client, "/") for size, client in clients.items()}
            for _ in range(ROUNDS)
        ]
        times = {size: median(each[size] for each in rounds) for size in clients}
        lengths = {size: len(client.get("/").content) for size, client in clients.items()}
        print("systems   fits   time/ms  ratio   size/kB  ratio   search/ms")
        for size, client in clients.items():
            search = median(processor_time(client, "/?search=run-17.csv") for _ in range(3))
            print(
                f"{size[0]:7} {size[1]:6}"
                f" {1e3 * times[size]:9.1f} {times[size] / times[SMALL]:6.2f}"
                f" {lengths[size] / 1e3:9.0f} {lengths[size] / lengths[SMALL]:6.2f}"
                f" {1e3 * search:11.0f}"
            )


if __name__ == "__main__":
    main()
