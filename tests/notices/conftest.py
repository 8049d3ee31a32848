from contextlib import ExitStack
from ipaddress import ip_network

import pytest

from carriers.models import User
from drill.receivers import MailServer, Receiver
from notices.actions.endpoints import add_endpoint
from tests.notices.receivers import LOOPBACK, Network


@pytest.fixture(autouse=True)
def network(monkeypatch):
    """Even with the guard broken, no test here reaches anything but its own servers."""
    network = Network(monkeypatch)
    yield network
    assert network.strays == []


@pytest.fixture
def serve(network):
    with ExitStack() as servers:

        def start(server):
            network.own.add(server.server_address)
            return servers.enter_context(server)

        yield start


@pytest.fixture
def receiver(serve, settings):
    settings.WEBHOOK_NETWORKS = [ip_network(LOOPBACK)]
    return serve(Receiver())


@pytest.fixture
def mail_server(serve, settings):
    server = serve(MailServer())
    settings.SMTP_SERVER = {"host": LOOPBACK, "port": server.port}
    return server


@pytest.fixture
def boss(world):
    return User.objects.create(
        username="boss", email="boss@aaa.example", carrier=world.clerk.carrier, role="administrator"
    )


@pytest.fixture
def endpoint(boss, receiver):
    return add_endpoint(boss, url=receiver.url)
