from ordering.models import Circuit
from tests.routes import SECRET


def targets(world):
    world.do(world.confirmed(), "design_layout", circuit_ids=f"{SECRET}/T1")
    return {"services": Circuit.objects.get(circuit_id=f"{SECRET}/T1").pk}
