from billing.models.entry import Entry
from billing.models.tally import Tally

__all__ = ["Entry", "Tally"]
