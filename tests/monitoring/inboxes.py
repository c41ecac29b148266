"""A mail server and a webhook on loopback, which keep the (subject, body) of each message that they take."""

import json
import socket
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller

PASSWORD = "hunter2-s3cret"


class Inbox:
    """`refusing` makes it turn messages down. `on_arrival` is called before it answers."""

    def __init__(self):
        self.url = ""
        self.refusing = False
        self.on_arrival = lambda: None
        self.messages = []
        self.html = []

    def taken(self):
        """Return the messages that came since the last call."""
        messages = self.messages
        self.messages = []
        return messages

    def accepts(self, subject, body):
        self.on_arrival()
        if not self.refusing:
            self.messages.append((subject, body))
        return not self.refusing

    async def handle_DATA(self, server, session, envelope):
        mail = message_from_bytes(envelope.content, policy=policy.default)
        self.html.append(mail.get_body(("html", "plain")).get_content())
        return "250 OK" if self.accepts(mail["subject"], mail.get_body(("plain",)).get_content()) else "554 No"


@contextmanager
def mail_server():
    inbox = Inbox()
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    controller = Controller(inbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    controller.start()
    inbox.url = f"mailto://127.0.0.1:{port}?from=monitor@example.com&to=holder@example.com"
    try:
        yield inbox
    finally:
        controller.stop()


@contextmanager
def webhook():
    inbox = Inbox()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            content = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(200 if inbox.accepts(content["title"], content["message"]) else 403)
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        inbox.url = f"json://holder:{PASSWORD}@127.0.0.1:{server.server_port}/"
        try:
            yield inbox
        finally:
            server.shutdown()
