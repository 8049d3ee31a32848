from celery import shared_task

from deadlines import sweep as sweeping


@shared_task(name="deadlines.sweep")
def sweep() -> int:
    return sweeping.sweep()
