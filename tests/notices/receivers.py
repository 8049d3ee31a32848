"""The far side of the outbox: a network that leads only to the test's own receivers."""

import socket
from ipaddress import ip_address

from django.utils import timezone

from drill.servers import LOOPBACK
from notices.models import Delivery, Email
from notices.sending.courier import lanes_with_work


class Network:
    """Stands in for the resolver, and lets a connection through only to a server that the test itself started."""

    def __init__(self, monkeypatch):
        self.names, self.looked_up, self.strays, self.own = {"localhost": [LOOPBACK]}, [], [], set()
        real_connect = socket.socket.connect

        def connect(line, address):
            if address not in self.own:
                self.strays.append(address)
                raise ConnectionRefusedError
            return real_connect(line, address)

        monkeypatch.setattr(socket.socket, "connect", connect)
        monkeypatch.setattr(socket, "getaddrinfo", self.resolve)
        monkeypatch.setattr(socket, "getfqdn", lambda name="": "test.example")

    def resolve(self, host, port, *args, **kwargs):
        try:
            found = [str(ip_address(host))]
        except ValueError:
            self.looked_up.append(host)
            if host not in self.names:
                raise socket.gaierror from None
            found = self.names[host]() if callable(self.names[host]) else self.names[host]
        return [
            (socket.AF_INET6 if ":" in ip else socket.AF_INET, socket.SOCK_STREAM, 6, "", (ip, port)) for ip in found
        ]


def deliver():
    """Send all that is due, on this thread."""
    for lane in lanes_with_work().values():
        while lane():
            pass


def hurry():
    """Make every retry and lease due now."""
    for model in (Email, Delivery):
        model.objects.exclude(next_try_at=None).update(next_try_at=timezone.now())
