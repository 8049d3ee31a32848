import logging

from celery import shared_task
from django.db import OperationalError

from deadlines import sweep as sweeping

logger = logging.getLogger(__name__)


@shared_task(name="deadlines.sweep")
def sweep() -> None:
    """Celery closes the database connection after each task, so the next sweep starts with a sound one."""
    try:
        sweeping.sweep()
    except OperationalError as error:
        logger.error("The sweep could not use the database, and the next will try again: %s", error)
