from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    orders: int
    faults: int
    carriers: int  # each has an account under every tariff
    days: int  # on which orders are placed
    stride: int  # calendar days from one of the drill's days to the next
    minutes: int  # after which the drill gives up
    clients: int = 8
    seed: int = 1
    without: tuple[str, ...] = ()


FULL = Plan(orders=2000, faults=54, carriers=6, days=100, stride=1, minutes=60)
SHORT = Plan(orders=120, faults=9, carriers=3, days=15, stride=3, minutes=15)
