import re
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError

from foundation.forms import Choice, InputForm, Line
from notices.rules import addresses

_HOST_NAME = re.compile(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?")


class WebhookUrl(Line):
    """Refuses what can be seen with no look-up. Where a name leads can change, so that is checked at each try."""

    widget = forms.URLInput(attrs={"placeholder": "https://"})  # type: ignore[assignment]

    def validate(self, value: str) -> None:
        super().validate(value)
        if not value:
            return
        if not value.isascii() or " " in value:
            raise ValidationError("Write the URL in ASCII, with no spaces: percent-encode anything else.")
        malformed = ValidationError("Enter a URL, like https://example.com/hooks/orders.")
        try:
            parts = urlsplit(value)
            host, port = parts.hostname or "", parts.port
        except ValueError:
            raise malformed from None
        address = addresses.spelled_by(host)
        if parts.scheme not in ("http", "https") or port == 0 or not (address or _HOST_NAME.fullmatch(host)):
            raise malformed
        if "@" in parts.netloc:
            raise ValidationError("Leave out the user name and password. The signature shows who is calling.")
        if address and not addresses.reachable(address, settings.WEBHOOK_NETWORKS):
            raise ValidationError("This address is not on the public internet. Use one that is, or ask the provider.")


class EndpointForm(InputForm):
    url = WebhookUrl(label="URL", max_length=500, help_text="Each event is posted here as JSON. Use HTTPS.")
    description = Line(label="Description", required=False, help_text="Optional: which system this is.")


class EndpointChangeForm(EndpointForm):
    """Only the fields that the input names are passed on."""

    url = WebhookUrl(label="URL", max_length=500, required=False)
    active = forms.BooleanField(label="Active", required=False, help_text="False pauses the endpoint.")

    def clean(self) -> dict[str, Any]:
        if "url" in self.data and self.cleaned_data.get("url") == "":
            self.add_error("url", "This field is required.")
        if self.data.get("active", True) is None:
            self.add_error("active", "This must be true or false.")
        return self.cleaned_data

    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in super().arguments().items() if name in self.data}


class MailboxSearchForm(InputForm):
    search = Line(label="Search", required=False, max_length=254)
    status = Choice(label="Status", required=False, choices=[("", "All messages"), ("failing", "Not delivered")])
