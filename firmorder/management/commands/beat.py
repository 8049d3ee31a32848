import signal
import sys
from typing import Any

from celery.beat import Service
from django.core.management import BaseCommand, CommandError

from firmorder.celery import IN_PROCESS, app


class Command(BaseCommand):
    help = "Run Celery beat, which tells the workers when to sweep. One is enough, and a second is harmless."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if IN_PROCESS:
            raise CommandError(
                "Beat reaches the workers through Redis, and REDIS_URL is not set. "
                "Without Redis, run `firmorder worker` alone: it then starts its own sweeps."
            )
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        app.log.setup()
        Service(app, scheduler_cls=app.conf.beat_scheduler).start()
