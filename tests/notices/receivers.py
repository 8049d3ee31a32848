"""The far side of the outbox: small servers on the loopback address, and a network that leads nowhere else."""

import json
import socket
import threading
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from socketserver import StreamRequestHandler, ThreadingTCPServer
from types import SimpleNamespace

from django.utils import timezone

from notices.models import Delivery, Email
from notices.sending.courier import lanes_with_work

LOOPBACK = "127.0.0.1"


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


class Serving:
    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        self.port = self.server_address[1]
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class Receiver(Serving, ThreadingHTTPServer):
    """Answers each webhook with `status`, or leaves the answer to `respond(handler)`."""

    def __init__(self, tls=None):
        super().__init__((LOOPBACK, 0), _WebhookHandler)
        self.requests, self.status, self.body, self.headers, self.respond = [], 200, b"", {}, None
        self.url = f"http://{LOOPBACK}:{self.server_address[1]}/hook"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)

    def handle_error(self, request, client_address):
        """Being hung up on is expected."""

    @property
    def kinds(self):
        return [json.loads(request.body)["type"] for request in self.requests]


class _WebhookHandler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        server.requests.append(SimpleNamespace(path=self.path, headers=dict(self.headers), body=body))
        if server.respond and server.respond(self):
            return
        self.send_response(server.status)
        for name, value in server.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(server.body)

    do_GET = do_POST

    def log_message(self, *args):
        pass


class MailServer(Serving, ThreadingTCPServer):
    """Enough SMTP to take a message. `refusals` maps an address to the line that refuses it."""

    def __init__(self):
        super().__init__((LOOPBACK, 0), _MailHandler)
        self.messages, self.recipients, self.refusals = [], [], {}


class _MailHandler(StreamRequestHandler):
    def handle(self):
        self.say("220 ready")
        for line in self.rfile:
            command = line.decode().strip()
            if command.upper().startswith("RCPT"):
                address = command.partition("<")[2].rstrip(">")
                self.server.recipients.append(address)
                self.say(self.server.refusals.get(address, "250 ok"))
            elif command.upper() == "DATA":
                self.say("354 go on")
                lines = [text.removeprefix(b".") for text in iter(self.rfile.readline, b".\r\n")]
                self.server.messages.append(message_from_bytes(b"".join(lines), policy=policy.default))
                self.say("250 taken")
            else:
                self.say("221 bye" if command.upper() == "QUIT" else "250 ok")

    def say(self, line):
        self.wfile.write(f"{line}\r\n".encode())


def deliver():
    """Send all that is due, on this thread."""
    for lane in lanes_with_work().values():
        while lane():
            pass


def hurry():
    """Make every retry and lease due now."""
    for model in (Email, Delivery):
        model.objects.exclude(next_try_at=None).update(next_try_at=timezone.now())
