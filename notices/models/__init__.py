from notices.models.event import Event

__all__ = ["Event"]
