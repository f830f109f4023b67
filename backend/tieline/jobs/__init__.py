"""Running jobs outside the web process, on a local pool or on Celery."""
