"""Fits on request, in a process of its own, with whichever Tieline is on its path.

It reads a request from each line of its input, and writes a `Timing`. Only the first release's
library may be used here.
"""

import json
import resource
import sys
import time
from typing import Any, NamedTuple

import numpy as np

import tieline


class Timing(NamedTuple):
    """Seconds of the whole call, and the process's peak memory so far."""

    wall: float
    cpu: float
    rmsd: float
    sound: bool
    megabytes: float


def timed(request: dict[str, Any]) -> Timing:
    if "path" in request:
        data = tieline.read(request["path"], dataset=request.get("dataset"))
    else:
        components = tuple(map(tieline.Component, request["names"]))
        data = tieline.Measurements(components, np.array(request["T"]), np.array(request["lines"]))
    options = tieline.FitOptions(**request.get("options", {}))
    wall, cpu = time.perf_counter(), time.process_time()
    result = tieline.fit(data, options)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return Timing(wall, cpu, result.rmsd, result.sound, peak)


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(timed(json.loads(line))), flush=True)
