from ordering.models import Circuit
from tests.routes import SECRET


def targets(world):
    world.do(world.confirmed(), "design_layout", circuit_ids=f"{SECRET}/T1")
    priced = world.in_service(service="special", monthly="30").circuits.get()
    return {
        "services": Circuit.objects.get(circuit_id=f"{SECRET}/T1").pk,
        "price-rises": world.book(priced, "correct_price", monthly="300", reason=SECRET).record_made.pk,
    }
