"""The far side of the outbox: a webhook receiver and a mail server on the loopback address. The tests use them too."""

import json
import ssl
import threading
from collections.abc import Callable
from email import message_from_bytes, policy
from email.message import Message
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, ThreadingTCPServer
from typing import Any, NamedTuple, Self

from drill.servers import LOOPBACK


class Listener(ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, handler: type[StreamRequestHandler]) -> None:
        super().__init__((LOOPBACK, 0), handler)
        self.port = self.server_address[1]
        # Asked as each notice comes in. If it says no, the notice is neither kept nor answered.
        self.admits: Callable[[], bool] = lambda: True

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self.shutdown()
        self.server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Being hung up on is expected."""


class Request(NamedTuple):
    path: str
    headers: dict[str, str]
    body: bytes


class Receiver(Listener):
    """Answers each webhook with `status`, or leaves the answer to `respond(handler)`."""

    def __init__(self, tls: ssl.SSLContext | None = None) -> None:
        super().__init__(_WebhookHandler)
        self.url = f"http://{LOOPBACK}:{self.port}/hook"
        self.requests: list[Request] = []
        self.status, self.body = 200, b""
        self.headers: dict[str, str] = {}
        self.respond: Callable[[BaseHTTPRequestHandler], bool] | None = None
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)

    @property
    def kinds(self) -> list[str]:
        return [json.loads(request.body)["type"] for request in self.requests]


class _WebhookHandler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        server, length = self.server, int(self.headers.get("Content-Length", 0))
        if len(body := self.rfile.read(length)) < length or not server.admits():
            return
        server.requests.append(Request(self.path, dict(self.headers), body))
        if server.respond and server.respond(self):
            return
        self.send_response(server.status)
        for name, value in server.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(server.body)

    do_GET = do_POST

    def log_message(self, *args: Any) -> None:
        pass


class MailServer(Listener):
    """Enough SMTP to take a message. `refusals` maps an address to the line that refuses it."""

    def __init__(self) -> None:
        super().__init__(_MailHandler)
        self.url = f"smtp://{LOOPBACK}:{self.port}"
        self.messages: list[Message] = []
        self.recipients: list[str] = []
        self.refusals: dict[str, str] = {}


class _MailHandler(StreamRequestHandler):
    server: MailServer

    def handle(self) -> None:
        self.say("220 ready")
        for line in self.rfile:
            command = line.decode().strip()
            if command.upper().startswith("RCPT"):
                address = command.partition("<")[2].rstrip(">")
                self.server.recipients.append(address)
                self.say(self.server.refusals.get(address, "250 ok"))
            elif command.upper() == "DATA":
                self.say("354 go on")
                if (message := self.read_message()) is None or not self.server.admits():
                    return
                self.server.messages.append(message)
                self.say("250 taken")
            else:
                self.say("221 bye" if command.upper() == "QUIT" else "250 ok")

    def read_message(self) -> Message | None:
        """None if the sender went away before its end."""
        lines: list[bytes] = []
        for line in self.rfile:
            if line == b".\r\n":
                return message_from_bytes(b"".join(lines), policy=policy.default)
            lines.append(line.removeprefix(b"."))
        return None

    def say(self, line: str) -> None:
        self.wfile.write(f"{line}\r\n".encode())
