"""The `firmorder` command: its own subcommands, and every Django management command."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError

# These never touch a real installation's data. The settings read the mode, so it is chosen before Django starts.
MODES = {"demo": "demo", "replay": "scratch"}

USAGE = """\
Firmorder: the order desk of a telephone access provider.

  firmorder demo                 try it, with made-up carriers and a clock that you can move
  firmorder serve                run a real installation
  firmorder web|worker|beat      or run its parts apart, on PostgreSQL and Redis
  firmorder createsuperuser      add its first administrator
  firmorder replay FILE...       run scenario files on a scratch database
  firmorder import-orders FILE   place the orders in a CSV or xlsx file
  firmorder import-payments FILE record the payments in a remittance
  firmorder usage import FILE... import call records or monthly summaries
  firmorder audit                check the books, and exit with 1 on any difference
  firmorder tariff check|load FILE

`firmorder help` lists every command, and `firmorder COMMAND --help` explains one."""


def main() -> None:
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        sys.stdout.write(f"{USAGE}\n")
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        # What a user typed may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ["DJANGO_SETTINGS_MODULE"] = "firmorder.settings"
    if mode := MODES.get(sys.argv[1]):
        os.environ["FIRMORDER_MODE"] = mode
    try:
        execute_from_command_line(["firmorder", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(f"firmorder: {error}")
    except OperationalError as error:
        sys.exit(f"firmorder: Cannot use the database; check DATABASE_URL or FIRMORDER_HOME. {error}")
