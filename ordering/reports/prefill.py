"""The starting points of a new order. Each gives input for a `NewOrderForm`, and stores nothing."""

from collections.abc import Mapping
from typing import Any

from carriers.models import Premises, User
from foundation.errors import Invalid
from ordering.models import Circuit, Order
from ordering.reports import inventory
from ordering.reports.habits import Memory
from ordering.rules.asr import DESIGN_FIELDS, IDENTITY_FIELDS
from ordering.rules.vocabulary import DIRECT, NEW, USUAL_TRAFFIC

# What a refused supplement hands on to the ASR that is offered in its place.
HANDED_ON = (
    *(name for name in IDENTITY_FIELDS if name not in ("pon", "activity")),
    *DESIGN_FIELDS,
    "desired_date",
    "rpon",
)


def blank(memory: Memory, user: User) -> dict[str, Any]:
    """From nothing but the carrier's habits."""
    tariff = memory.orders[0]["account__tariff__code"] if memory.orders else next(iter(memory.accounts), "")
    content = {"tariff": tariff, "activity": NEW, "service": DIRECT, "level": "DS1", "quantity": 1}
    # With a choice of premises none is assumed, because an order for the wrong one cannot be corrected for free.
    only_place = memory.places[0].fills if len(memory.places) == 1 else {}
    return {**_usual(memory, user), **content, **memory.usual_trunks(), **only_place}


def copy_of(order: Order) -> dict[str, Any]:
    """Another order like this one. Its date and its link to a related order were its own."""
    carrier = order.account.carrier
    content = without_implied(order.content(), carrier.pk) | {"pon": Memory(carrier).next_pon()}
    content |= {"desired_date": None, "rpon": ""}
    circuits = {} if order.activity == NEW else {"circuit_ids": order.circuit_ids}
    given = {name: value for name, value in content.items() if value not in (None, "")}
    return {"ccna": carrier.ccna, "tariff": order.account.tariff.code, **given, **circuits}


def in_place_of_supplement(order: Order, changes: Mapping[str, Any], refusal_code: str) -> dict[str, Any]:
    """How the new ASR that a refused supplement calls for differs from a copy of the order."""
    differences = {name: changes[name] for name in HANDED_ON if name in changes} | {"rpon": order.pon}
    if refusal_code == "addition_needs_new_asr":
        differences["quantity"] = changes["quantity"] - order.quantity
    if "actl" in changes:
        differences.setdefault("premises_address", "")
    return differences


def from_services(circuits: list[Circuit], activity: str, user: User) -> dict[str, Any]:
    """A change, move or disconnect of these circuits, or a new order for more like them."""
    account = circuits[0].account
    if any(circuit.account_id != account.pk for circuit in circuits):
        raise Invalid({"": "These circuits are on different billing accounts. Send an ASR for each account."})
    circuit_ids = [circuit.circuit_id for circuit in circuits]
    design = without_implied(inventory.in_service(account.pk, circuit_ids)[0].design(), account.carrier_id)
    about = {"quantity": 1} if activity == NEW else {"circuit_ids": circuit_ids}
    return {
        **_usual(Memory(account.carrier), user),
        "tariff": account.tariff.code,
        "activity": activity,
        **design,
        **about,
    }


def without_implied(content: dict[str, Any], carrier_id: int) -> dict[str, Any]:
    """Empty the fields that follow from others, so that they cannot be left behind when those change."""
    implied = {}
    if content["traffic_type"] == USUAL_TRAFFIC.get(content["trunk_direction"]):
        implied["traffic_type"] = ""
    if (premises := Premises.find(carrier_id, content["actl"])) and premises.address == content["premises_address"]:
        implied["premises_address"] = ""
    return content | implied


def _usual(memory: Memory, user: User) -> dict[str, Any]:
    oneself = {"negotiation_contact_name": user.get_full_name(), "negotiation_contact_email": user.email}
    contacts = memory.usual_contacts() or ({} if user.is_staff else oneself)
    return {"ccna": memory.carrier.ccna, "pon": memory.next_pon(), **contacts}
