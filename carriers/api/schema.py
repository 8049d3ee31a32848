from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse

from foundation.api.errors import ErrorSerializer

ALWAYS = {
    "400": "Bad input. Each error names its field.",
    "401": "No valid token.",
    "403": "The token's user may not do this.",
    "404": "No such thing, or not yours to see.",
}
ON_WRITE = {
    "409": "Refused. The error gives the tariff section and what to do instead.",
    "412": "The order or its price has changed since you saw it.",
    "413": "The body is too large.",
    "415": "The body is not of the type that this endpoint takes.",
}


class SchemaWithErrors(AutoSchema):
    """Adds the one error shape to every operation."""

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        responses = super()._get_response_bodies(direction)
        for status, meaning in (ALWAYS if self.method == "GET" else ALWAYS | ON_WRITE).items():
            responses.setdefault(status, self._get_response_for_code(OpenApiResponse(ErrorSerializer, meaning), status))
        return responses
