from carriers.api.base import Route

RESOURCES: list[Route] = []
