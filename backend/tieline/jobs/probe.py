"""The health check of a worker's container: exits with 0 if a worker on this host can take jobs."""

import socket
import sys
from contextlib import closing

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.celery_app import connect_redis, redis_answers
from tieline.settings import Settings, load_settings
from tieline.store.database import Database, cause_of
from tieline.store.scheduling import live_workers


def find_trouble(settings: Settings) -> str | None:
    with connect_redis(settings) as client:
        if not redis_answers(client):
            return "Redis does not answer"
    try:
        with closing(Database(settings)) as database:
            alive = live_workers(database, socket.gethostname())
    except SQLAlchemyError as error:
        return f"The database does not answer: {cause_of(error)}"
    return None if alive else "No worker is alive on this host"


if __name__ == "__main__":
    sys.exit(find_trouble(load_settings()))
