"""Celery as the web process and the workers both configure it. A message is a job's id."""

from celery import Celery

from tieline.settings import Settings

TASK = "tieline.run_job"
QUEUE = "tieline"
TIMEOUT_SECONDS = 2


def create_celery(settings: Settings) -> Celery:
    celery = Celery("tieline", broker=settings.redis_url)
    celery.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        # Together these keep a busy process from reserving a job that an idle one could run.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # Whatever is lost is offered again from the database.
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "socket_timeout": TIMEOUT_SECONDS,
        },
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
    )
    return celery
