"""The timers. Beat only starts sweeps: what is due lives in the database, so a lost message loses nothing."""

import os
from typing import Any

from celery import Celery, beat, bootsteps
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "firmorder.settings")

app = Celery("firmorder")
app.conf.update(
    broker_url=settings.CELERY_BROKER_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"polling_interval": 0.2} if settings.CELERY_BROKER_URL == "memory://" else {},
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
    beat_scheduler="celery.beat:Scheduler",
    beat_schedule={
        # A sweep that nobody picked up is dropped: the next one covers it.
        "sweep": {"task": "deadlines.sweep", "schedule": settings.SWEEP_SECONDS, "options": {"expires": 60}},
    },
)
app.autodiscover_tasks()


class BeatThread(bootsteps.StartStopStep):
    """Beat inside the worker. `worker -B` forks it, and a `memory://` broker does not cross processes."""

    def create(self, worker: Any) -> Any:
        return beat.EmbeddedService(worker.app, thread=True, scheduler_cls=app.conf.beat_scheduler)


class CourierThreads(bootsteps.StartStopStep):
    """Email and webhooks. They are not tasks, so no sweep can wait behind one, and they need no broker."""

    def create(self, worker: Any) -> Any:
        # Imported late: this module loads before the models are ready.
        from notices.sending.courier import Courier

        return Courier()
