from tests.routes import SECRET


def targets(world):
    """The desk's routes name no one thing. These orders are for its queue, calendar and figures to leak."""
    world.place(pon=f"{SECRET}-NEW")
    world.do(world.confirmed(pon=f"{SECRET}-READY"), "ready")
    return {}
