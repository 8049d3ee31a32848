"""Filling the demo, by running the real actions on a clock set back."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group
from django.db import transaction
from django.utils import timezone

from carriers.models import Account, Carrier, Premises, Provider, User
from deadlines.sweep import sweep
from firmorder.demo import books, cast, traffic
from firmorder.demo.stories import STORIES, In, Story
from firmorder.samples import sample_asr, sample_clli
from foundation import clock
from ordering import actions
from ordering.actions.registry import CARRIER
from ordering.models import Order
from ordering.rules.asr import CIRCUIT_FIELDS
from tariffs_app.models import Tariff
from tariffs_app.rulebook import rulebook

# Something to do, and the day on which to do it.
Happening = tuple[date, Callable[[], object]]


@transaction.atomic
def seed() -> None:
    world = World()
    happenings = [happening for number, story in enumerate(STORIES, 1) for happening in _told(world, number, story)]
    happenings += [*books.happenings(world), *traffic.happenings(world)]
    # In time order across all stories, because they share accounts.
    for turn, (day, happen) in enumerate(sorted(happenings, key=lambda happening: happening[0])):
        with clock.stopped(datetime.combine(day, time(10), timezone.get_default_timezone()) + timedelta(minutes=turn)):
            sweep()
            happen()
    sweep()


class World:
    """The provider, the carriers and their people."""

    def __init__(self) -> None:
        self.tariffs = {tariff.code: tariff for tariff in Tariff.objects.all()}
        # The earliest of the tariffs' todays, so that nothing is seeded in the future.
        self.today = min(clock.today(tariff.zone) for tariff in self.tariffs.values())
        Provider.objects.create(
            name=cast.PROVIDER,
            address="1 Example Plaza, Sampleton",
            phone="(612) 555-0100",
            email="desk@access.example",
        )
        carriers = {carrier.ccna: self._add(carrier) for carrier in cast.CARRIERS}
        self.domains = {carrier.ccna: carrier.domain for carrier in cast.CARRIERS}
        passwords = {password: make_password(password) for password in {person.password for person in cast.SIGN_INS}}
        users = {person: self._sign_in(person, carriers, passwords[person.password]) for person in cast.SIGN_INS}
        self.clerks = {person.ccna: user for person, user in users.items() if person.ccna}
        self.staff = {person.group: user for person, user in users.items() if person.group}

    def _sign_in(self, person: cast.SignIn, carriers: dict[str, Carrier], password: str) -> User:
        user = User.objects.create(
            username=person.username,
            first_name=person.name,
            email=f"{person.username}@{self.domains.get(person.ccna or '', 'access.example')}",
            password=password,
            carrier=carriers.get(person.ccna or ""),
            role=User.Role.ADMINISTRATOR,
            is_staff=person.ccna is None,
            is_superuser=not (person.ccna or person.group),
        )
        user.groups.set(Group.objects.filter(name=person.group))
        return user

    def _add(self, made_up: cast.DemoCarrier) -> Carrier:
        carrier = Carrier.objects.create(name=made_up.name, ccna=made_up.ccna, address="100 Sample Street, Sampleton")
        for code, bill_day in made_up.bill_days.items():
            Account.objects.create(carrier=carrier, tariff=self.tariffs[code], bill_day=bill_day)
            address = f"200 Example Boulevard, Sampleton, {code}"
            Premises.objects.create(carrier=carrier, clli=sample_clli(code), address=address, on_net=True)
        return carrier

    def day(self, tariff: str, business_days: int) -> date:
        return rulebook(self.tariffs[tariff]).on(self.today).calendar.add(self.today, business_days)

    def dated(self, tariff: str, data: dict[str, Any]) -> dict[str, Any]:
        return {name: self.day(tariff, value) if isinstance(value, In) else value for name, value in data.items()}


def _told(world: World, number: int, story: Story) -> Iterator[Happening]:
    clerk, pon = world.clerks[story.ccna], f"{story.ccna}-{1000 + number}"
    content = sample_asr(
        world.tariffs[story.tariff], story.service, on_net=story.on_net, domain=world.domains[story.ccna]
    )
    asr = {**content, "pon": pon, **world.dated(story.tariff, story.content)}

    def place() -> None:
        if story.about is None:
            actions.place(clerk, asr)
        else:
            installed = Order.objects.get(pon=f"{story.ccna}-{1000 + story.about}")
            named = {name: value for name, value in asr.items() if name not in (*CIRCUIT_FIELDS, "quantity")}
            named |= world.dated(story.tariff, story.content)
            actions.place(clerk, {**named, "circuit_ids": installed.circuit_ids[:1]})

    yield world.day(story.tariff, story.placed), place

    def move(name: str, data: dict[str, Any] | None = None) -> None:
        order = Order.objects.get(pon=pon)
        data = world.dated(story.tariff, data or {})
        if name == "design_layout":
            kind = "T3" if order.level == "DS3" else "T1ZF"
            ends = f"{order.actl}/SMPL{story.tariff}02T01"
            data["circuit_ids"] = [f"{number * 100 + n}/{kind}/{ends}" for n in range(1, order.quantity + 1)]
        by_carrier = actions.ACTIONS[name].by == CARRIER and not data.get("verbal")
        by_carrier = data.pop("from_carrier", by_carrier)
        actions.take(clerk if by_carrier else world.staff["Provisioning"], order, name, data)

    for step in story.moves:
        yield world.day(story.tariff, step[0]), partial(move, *step[1:])
