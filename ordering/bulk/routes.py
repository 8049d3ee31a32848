from carriers.api.base import Route
from ordering.bulk.api import OrderFileResource

RESOURCES: list[Route] = [("order-files", OrderFileResource)]
