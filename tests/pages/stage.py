"""The real application without workers, so that a test decides how far each fit has come."""

from starlette.responses import PlainTextResponse

from tieline.jobs.kinds.tie_lines import FIT
from tieline.regression.options import FitOptions
from tieline.settings import Settings
from tieline.store import jobs, leases, systems
from tieline.store.workspaces import personal_workspace
from tieline.web.app import create_app

PREFIX = "/lab/tieline"


class IdleQueue:
    """Leaves every job waiting, so that a test can put it in any state."""

    up, compiling = True, False

    def start(self): ...

    def stop(self): ...

    def notify(self): ...

    def answers(self):
        return self.up

    def is_compiling(self):
        return self.compiling


class Stage:
    reachable = True

    def __init__(self, directory):
        self.queue = IdleQueue()
        settings = Settings(data_dir=directory, database_url=None, redis_url=None)
        self.app = create_app(settings, self.queue)
        self.workspace = personal_workspace(self.app.state.services.database)

    async def behind_prefix(self, scope, receive, send):
        """The application as a reverse proxy presents it: under PREFIX and nowhere else."""
        answer = self.app
        if scope["type"] == "http":
            scope = {**scope, "root_path": PREFIX}
            if not (self.reachable and scope["path"].startswith(f"{PREFIX}/")):
                answer = PlainTextResponse("Bad gateway", 502)
        await answer(scope, receive, send)

    def add_system(self, measurements):
        return systems.add_system(self.workspace, measurements, "data.csv", b"").id

    def queue_fit(self, system_id, **options):
        stored = FitOptions(**options).model_dump(mode="json")
        return jobs.add_job(self.workspace, FIT.name, stored, system_id).id

    def claim(self, fit_id):
        return leases.claim(self.workspace.database, fit_id, "the test")

    def add_result(self, system_id, result):
        fit_id = self.queue_fit(system_id)
        self.claim(fit_id).finish(result.model_dump(mode="json"), result.convergence)
        return fit_id
