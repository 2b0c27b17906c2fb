"""The server, and the ways in which it can be told to fail."""

import json
import re
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from reconcilers.services import ServiceOptions
from tests.imitation import replies

CONTACT = "cataloguer@example.org"
SERVICES = ("loc", "wikidata", "viaf", "isni")
ROUTES = {"authorities": "loc", "resources": "loc", "w": "wikidata", "viaf": "viaf", "sru": "isni", "reconcile": "w3c"}
FAULTS = {
    "429": (429, "Too many requests", {"Retry-After": "0"}),
    "403": (403, replies.PAGE),
    "503": (503, "Service unavailable"),
    "web page": (200, replies.PAGE),
    "empty object": (200, {}),
    "empty body": (200, ""),
}


class Request(NamedTuple):
    service: str
    path: str
    query: dict
    headers: dict
    at: float


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        address = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        service = ROUTES.get(address.path.split("/")[1], "")
        query = dict(parse_qsl(address.query or form))
        request = Request(service, unquote(address.path), query, dict(self.headers), time.monotonic())
        self.server.requests.append(request)
        fault = self.server.fault(request)
        with suppress(ConnectionError):
            if fault == "hang":
                self.server.closing.wait(20)
                self.close_connection = True
            else:
                self.reply(fault, *(fault if isinstance(fault, tuple) else FAULTS.get(fault) or self.answer(request)))

    do_POST = do_GET

    def answer(self, request):
        if not re.search(r"\(.*(@|https?://).*\)", request.headers.get("User-Agent", "")):
            return 403, "Please set a user-agent with a contact."
        return (
            getattr(replies, request.service)(self.server.things, request) if request.service else (200, replies.PAGE)
        )

    def reply(self, fault, status, body, headers=None):
        body = body if isinstance(body, bytes) else (body if isinstance(body, str) else json.dumps(body)).encode()
        # "cut off" breaks the connection midway; "half" is a whole reply that holds half of a document.
        sent = body[: len(body) // 2] if fault in ("cut off", "half") else body
        self.send_response(status)
        for name, value in {"Content-Length": len(sent if fault == "half" else body), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(sent)
        self.close_connection = fault == "cut off"

    def log_message(self, *_):
        pass


class Imitation(ThreadingHTTPServer):
    """`fault` takes a Request and gives None, the name of a fault, or a reply of its own."""

    def __init__(self, things=()):
        super().__init__(("127.0.0.1", 0), Handler)
        self.things = list(things)
        self.requests = []
        self.closing = threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.heal()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.005], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A client may hang up; anything else is a mistake in the imitation, and is shown."""
        with suppress(ConnectionError):
            raise

    def heal(self):
        self.fault = lambda request: None
        self.requests.clear()

    def fail(self, fault, *services):
        self.fault = lambda request: fault if request.service in (services or SERVICES) else None

    def asked(self, service):
        return [request for request in self.requests if request.service == service]

    def options(self, **settings):
        return {name: ServiceOptions(**{"base_url": self.url, "interval": 0, **settings}) for name in SERVICES}

    def arguments(self, **settings):
        """The options that point a command at this server."""
        settings = {"base_url": self.url, "interval": 0, **settings}
        given = [f"--set=sources.{name}.{key}={value}" for name in SERVICES for key, value in settings.items()]
        return ["--contact", CONTACT, *given]
