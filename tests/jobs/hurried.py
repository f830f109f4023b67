"""`tieline` with the small kinds of job, no kernels and, on Celery, short leases."""

import sys
from functools import partial

from tieline.store import leases

LEASE_SECONDS = 3.0

if __name__ == "__main__":
    leases.LEASE_SECONDS = LEASE_SECONDS  # before the modules that import it

    from tests.jobs.kinds import run
    from tieline.cli import main
    from tieline.jobs import allowance, celery_worker, local_pool

    allowance.TRIAL_SECONDS = 60.0  # or a slow machine would end jobs that a test still needs
    small = {"runner": run, "precompile": False}
    celery_worker.run_worker = partial(celery_worker.run_worker, **small)
    local_pool.LocalPool = partial(local_pool.LocalPool, **small)
    sys.exit(main())
