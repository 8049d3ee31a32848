import logging
import threading
from typing import Any

from celery import shared_task, signals
from django.db import OperationalError

from deadlines import sweep as sweeping

logger = logging.getLogger(__name__)

_stopping = threading.Event()


@signals.worker_shutting_down.connect
def _stop_between_accounts(**_: Any) -> None:
    """Celery lets a task finish, and a sweep through a backlog could outlast a service manager's patience."""
    _stopping.set()


@shared_task(name="deadlines.sweep")
def sweep() -> None:
    """Celery closes the database connection after each task, so the next sweep starts with a sound one."""
    try:
        if applied := sweeping.sweep(_stopping.is_set):
            logger.info("Deadlines applied: %d", applied)
    except OperationalError as error:
        logger.error("The sweep could not use the database, and the next will try again: %s", error)
