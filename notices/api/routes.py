from carriers.api.base import Route
from notices.api.feed import EventResource
from notices.api.webhooks import WebhookResource

RESOURCES: list[Route] = [("events", EventResource), ("webhooks", WebhookResource)]
