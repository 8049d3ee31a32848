"""How much one request may ask, and how often: see docs/limits.md."""

from django.core.exceptions import ImproperlyConfigured

from firmorder.settings import base

# Any body, less the files in it. `firmorder.bodies` has the limits on those.
DATA_UPLOAD_MAX_MEMORY_SIZE = 5 * 2**19
DATA_UPLOAD_MAX_NUMBER_FIELDS = 1000
DATA_UPLOAD_MAX_NUMBER_FILES = 1

_rate = base.env.str("FIRMORDER_API_REQUESTS_PER_MINUTE", "").strip() or "1200"
if not (_rate.isascii() and _rate.isdigit() and len(_rate) < 10):
    raise ImproperlyConfigured("FIRMORDER_API_REQUESTS_PER_MINUTE must be a whole number, or 0 for no limit.")
API_REQUESTS_PER_MINUTE = int(_rate) if base.DATA_FOLDER else 0
# Not in the embedded database itself, where a read would have to wait for the write lock to be counted.
REQUEST_COUNTS_FILE = base.DATA_FOLDER / "request-counts.sqlite3" if base.DATA_FOLDER else ":memory:"
