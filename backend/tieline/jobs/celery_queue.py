"""The web process's side of Celery: it offers each waiting job until a worker has claimed it."""

import logging
import math
import threading
import time

import redis
from kombu.exceptions import OperationalError as BrokerError
from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.celery_app import TASK, TIMEOUT_SECONDS, create_celery
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.leases import recover, waiting_jobs

LOOK_SECONDS = 2.0
# Redis may have lost the message. A second one costs a worker a single query.
OFFER_AGAIN_SECONDS = 30.0

logger = logging.getLogger(__name__)


class CeleryQueue:
    """Offers are made in a thread, so that no request waits for Redis or fails with it."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._database = database
        self._celery = create_celery(settings)
        self._redis = redis.Redis.from_url(
            str(settings.redis_url),
            socket_connect_timeout=TIMEOUT_SECONDS,
            socket_timeout=TIMEOUT_SECONDS,
        )
        self._offered_at: dict[tuple[str, int], float] = {}
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._dispatcher = threading.Thread(target=self._dispatch, name="offers", daemon=True)

    def start(self) -> None:
        self._dispatcher.start()

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()
        self._dispatcher.join(TIMEOUT_SECONDS)
        self._celery.close()
        self._redis.close()

    def notify(self) -> None:
        self._wake.set()

    def answers(self) -> bool:
        try:
            return bool(self._redis.ping()) and self._dispatcher.is_alive()
        except redis.RedisError:
            return False

    def is_compiling(self) -> bool:
        """Not known here. A worker that is compiling says so in the stage of its job."""
        return False

    def _dispatch(self) -> None:
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                recover(self._database)
                self._offer_waiting_jobs()
            except (SQLAlchemyError, BrokerError, redis.RedisError, OSError) as error:
                logger.warning("Waiting jobs could not be offered to the workers: %s", error)
            self._wake.wait(LOOK_SECONDS)

    def _offer_waiting_jobs(self) -> None:
        # The number of attempts is part of the key, so a job queued again is offered at once.
        self._offered_at = {
            job: self._offered_at.get(job, -math.inf) for job in waiting_jobs(self._database)
        }
        for job, offered_at in self._offered_at.items():
            if time.monotonic() - offered_at > OFFER_AGAIN_SECONDS:
                self._celery.send_task(TASK, args=[job[0]])
                self._offered_at[job] = time.monotonic()
