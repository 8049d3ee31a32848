from foundation.errors import Invalid
from ordering.models import Circuit


def in_service(account_id: int, circuit_ids: list[str]) -> list[Circuit]:
    """The named circuits of an account, which one ASR can deal with only if they are alike."""
    live = Circuit.objects.filter(account_id=account_id, status=Circuit.Status.IN_SERVICE, circuit_id__in=circuit_ids)
    circuits = list(live.select_related("open_order").order_by("pk"))
    if unknown := sorted(set(circuit_ids) - {circuit.circuit_id for circuit in circuits}):
        raise Invalid({"circuit_ids": f"No circuit {unknown[0]} is in service on this account."})
    if not circuits:
        raise Invalid({"circuit_ids": "Name the circuits that this order is about."})
    if odd := next((circuit for circuit in circuits if circuit.design() != circuits[0].design()), None):
        raise Invalid({"circuit_ids": f"{odd} is not like {circuits[0]}. Send an ASR for each kind."})
    return circuits
