from billing.models.entry import Entry

__all__ = ["Entry"]
