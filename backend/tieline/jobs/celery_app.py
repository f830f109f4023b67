"""Celery as the web process and the workers both configure it. A message wakes a worker."""

import redis
from celery import Celery

from tieline.settings import Settings

TASK = "tieline.take_jobs"
QUEUE = "tieline"
TIMEOUT_SECONDS = 2


def create_celery(settings: Settings) -> Celery:
    celery = Celery("tieline", broker=settings.redis_url)
    celery.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        # A message names no job, and more are sent while any job waits. So none needs saving.
        task_acks_late=False,
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "socket_timeout": TIMEOUT_SECONDS,
        },
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )
    return celery


def connect_redis(settings: Settings) -> redis.Redis:
    return redis.Redis.from_url(
        str(settings.redis_url),
        socket_connect_timeout=TIMEOUT_SECONDS,
        socket_timeout=TIMEOUT_SECONDS,
    )


def redis_answers(client: redis.Redis) -> bool:
    try:
        return bool(client.ping())
    except redis.RedisError:
        return False
