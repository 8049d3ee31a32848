from ordering.models.circuit import Circuit
from ordering.models.document import Document
from ordering.models.expedite import Expedite
from ordering.models.order import Order
from ordering.models.supplement import Supplement

__all__ = ["Circuit", "Document", "Expedite", "Order", "Supplement"]
