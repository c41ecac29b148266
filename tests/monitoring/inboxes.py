"""A mail server and a webhook on loopback, which keep the (subject, body) of each message that they take."""

import html
import json
import re
import socket
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import requests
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


LIMITS = {"discord": 2000, "telegram": 4096, "sms": 160, "ntfy": 4096}


def _text_for(path, content):
    """Name the service that a request is for, and take out the text that its limit counts."""
    if "Messages" in path:
        return "sms", parse_qs(content.decode())["Body"][0]
    sent = json.loads(content)
    if "webhooks" in path:
        return "discord", sent["content"]
    if "sendMessage" in path:
        return "telegram", html.unescape(re.sub("<[^>]*>", "", sent["text"]))
    return "ntfy", sent["message"]


@contextmanager
def limited_services(monkeypatch):
    """Stand in for four services, each of which refuses a text past its limit. Every request is sent to loopback."""
    inbox = Inbox()
    inbox.messages = {}

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            name, text = _text_for(self.path, self.rfile.read(int(self.headers["Content-Length"])))
            if fits := len(text.encode() if name == "ntfy" else text) <= LIMITS[name]:
                inbox.messages[name] = text
            self.send_response(200 if fits else 400)
            self.end_headers()
            self.wfile.write(b"{}")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        here = f"127.0.0.1:{server.server_port}"
        send = requests.Session.request

        def on_loopback(session, method, url, **options):
            parts = urlsplit(url)
            url = url if parts.hostname == "127.0.0.1" else parts._replace(scheme="http", netloc=here).geturl()
            return send(session, method, url, **options)

        monkeypatch.setattr(requests.Session, "request", on_loopback)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        urls = [
            f"discord://{'1' * 24}/{'t' * 64}",
            "tgram://123456789:abcdefg_hijklmnop/100",
            f"twilio://AC{'a' * 32}:{'b' * 32}@15551230000/15551230001",
            f"ntfy://{here}/topic",
        ]
        inbox.url = " ".join(urls)
        try:
            yield inbox
        finally:
            server.shutdown()
