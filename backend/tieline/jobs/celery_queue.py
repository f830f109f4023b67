"""The web process's side of Celery: it wakes workers for as long as any job waits."""

import logging
import threading

import redis
from kombu.exceptions import OperationalError as BrokerError
from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.celery_app import (
    QUEUE,
    TASK,
    TIMEOUT_SECONDS,
    connect_redis,
    create_celery,
    redis_answers,
)
from tieline.jobs.queue import Caretaker
from tieline.settings import Settings
from tieline.store.database import Database, cause_of

# A woken worker goes on until nothing is left, so a few messages serve any number of jobs.
MAX_MESSAGES = 8

logger = logging.getLogger(__name__)


class CeleryQueue:
    """Messages are sent in a thread, so that no request waits for Redis or fails with it."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._database = database
        self._caretaker = Caretaker(database)
        self._celery = create_celery(settings)
        self._redis = connect_redis(settings)
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._dispatcher = threading.Thread(target=self._dispatch, name="dispatch", daemon=True)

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
        return redis_answers(self._redis) and self._dispatcher.is_alive()

    def is_compiling(self) -> bool:
        return self._caretaker.is_compiling()

    def _dispatch(self) -> None:
        reported = None
        while not self._stopping.is_set():
            self._wake.clear()
            trouble = self._make_round()
            if trouble != reported:  # an outage is two lines in the log, however long it lasts
                logger.warning("%s", trouble or "Jobs reach the workers again")
                reported = trouble
            self._wake.wait(self._caretaker.pause())

    def _make_round(self) -> str | None:
        """What keeps jobs from running, if anything."""
        try:
            self._caretaker.make_round()
            wanted = min(self._caretaker.load.waiting, MAX_MESSAGES)
            for _ in range(wanted - self._redis.llen(QUEUE)):
                self._celery.send_task(TASK)
        except SQLAlchemyError as error:
            return f"The database does not answer: {cause_of(error)}"
        except (BrokerError, redis.RedisError, OSError) as error:
            return f"Redis does not answer; jobs are kept until it does: {error}"
        if wanted and not self._caretaker.workers:
            return "Jobs are waiting, but no worker is alive; start `tieline worker`"
        return None
