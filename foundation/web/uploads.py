"""A spreadsheet sent with a form, and brought back from its preview."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.conf import settings

from foundation.files.tables import MOST_BYTES
from foundation.forms import InputForm

View = TypeVar("View", bound=Callable[..., Any])

UPLOAD_BYTES = MOST_BYTES + 2**20  # with room for the rest of its form


class UploadForm(InputForm):
    """`file` is cleaned to its bytes. A page may instead send back the `copy` that it was given with a preview."""

    file = forms.FileField(
        label="Spreadsheet",
        required=False,
        allow_empty_file=True,
        help_text="CSV or xlsx, with up to 5,000 rows and 10 MB.",
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx", "data-most-bytes": MOST_BYTES}),
    )

    def clean_file(self) -> Any:
        if upload := self.cleaned_data["file"]:
            return upload.read(MOST_BYTES + 1)
        try:
            if raw := zlib.decompressobj().decompress(b64decode(self.data.get("copy", "")), MOST_BYTES + 1):
                return raw
        except (TypeError, ValueError, zlib.error):
            pass
        raise forms.ValidationError("Choose a file.", "required")


def copy_of(raw: bytes) -> str:
    """The file as a hidden field, so that a preview stores nothing. Empty if a form could not bring it back."""
    copy = b64encode(zlib.compress(raw)).decode()
    return copy if len(copy) < settings.DATA_UPLOAD_MAX_MEMORY_SIZE - 4096 else ""


def takes_uploads(most_bytes: int = UPLOAD_BYTES) -> Callable[[View], View]:
    """Lets a page's request be larger than others may."""

    def mark(view: View) -> View:
        vars(view)["upload_bytes"] = most_bytes
        return view

    return mark
