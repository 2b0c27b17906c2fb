"""A synthetic id.loc.gov on loopback: whole files, the feed of changes and single records, with faults to order.

No recording of a download's headers exists. The feed's pages have the layout of a recorded one.
"""

import gzip
import json
import re
import threading
import zlib
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

NAMES = "/download/authorities/names.madsrdf.jsonld.gz"
FEED = "/authorities/names/activitystreams/feed"
WEB_PAGE = b"<!DOCTYPE html><html><body>Sign in to use this network</body></html>"


def day(ago):
    return str(date.today() - timedelta(ago))


def uri(number):
    return f"http://id.loc.gov/authorities/names/n9900{number:04}"


def path_of(number):
    return uri(number).removeprefix("http://id.loc.gov") + ".madsrdf.json"


def person(number, name, changed=100, replaced_by=None):
    node = {"@id": uri(number), "madsrdf:adminMetadata": {"@id": "_:a"}}
    if replaced_by:
        node |= {"@type": ["madsrdf:DeprecatedAuthority", "madsrdf:PersonalName"], "madsrdf:variantLabel": name}
        node["madsrdf:useInstead"] = {"@id": uri(replaced_by)}
    else:
        node |= {"@type": ["madsrdf:Authority", "madsrdf:PersonalName"], "madsrdf:authoritativeLabel": name}
    history = {"@id": "_:a", "ri:recordChangeDate": {"@type": "xsd:dateTime", "@value": f"{day(changed)}T09:00:00"}}
    context = "http://id.loc.gov/authorities/names/context.json"
    return {"@context": context, "@graph": [node, history], "@id": uri(number).removeprefix("http://id.loc.gov")}


def dump(*records):
    """Stored without compression, and with filler, so that it is long enough to be cut."""
    filler = [person(9000 + at, f"Filler, Number {chr(65 + at)}") for at in range(20)]
    return gzip.compress("".join(json.dumps(record) + "\n" for record in (*records, *filler)).encode(), 0, mtime=0)


class Request(NamedTuple):
    path: str
    headers: dict


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.days_old = 10
        self.ranges = self.validators = self.lengths = self.obeys_if_range = True
        self.items = []
        self.faults = {}
        """For a path, what befalls its next requests: "cut", "stall", "page", a status, an address or a function."""
        self.requests = []
        self.stalled, self.released = threading.Event(), threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.005,), daemon=True).start()

    def change(self, kind, number, ago, record=None):
        self.items.append({"type": kind, "published": day(ago), "object": {"id": uri(number)}})
        self.items.sort(key=lambda item: item["published"], reverse=True)
        if record:
            self.files[path_of(number)] = json.dumps(record).encode()

    def asked(self, part):
        return [request for request in self.requests if part in request.path]

    def body_of(self, path):
        if not (found := re.fullmatch(rf"{FEED}/(\d+)\.json", path)):
            return self.files.get(path)
        number = int(found[1])
        page = {"type": "OrderedCollectionPage", "orderedItems": self.items[2 * number - 2 : 2 * number]}
        if 2 * number < len(self.items):
            page["next"] = f"http://id.loc.gov{FEED}/{number + 1}"
        return json.dumps(page).encode()

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, path = self.server, self.path.partition("?")[0]
        server.requests.append(Request(self.path, dict(self.headers)))
        fault = server.faults[path].pop(0) if server.faults.get(path) else None
        if callable(fault):
            fault = fault()
        body = server.body_of(path)
        if fault == "page":
            self.reply(200, {"Content-Type": "text/html"}, WEB_PAGE)
        elif isinstance(fault, str) and "/" in fault:
            self.reply(302, {"Location": fault}, b"")
        elif isinstance(fault, int) or body is None:
            self.reply(fault or 404, {}, WEB_PAGE)
        else:
            self.reply(*self.part_of(body), fault)

    def part_of(self, body):
        server, headers = self.server, {}
        if server.validators:
            modified = datetime.fromisoformat(day(server.days_old)).replace(tzinfo=UTC)
            headers = {"ETag": f'"{zlib.crc32(body[:-8])}"', "Last-Modified": format_datetime(modified, usegmt=True)}
        wanted = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        is_stale = server.obeys_if_range and self.headers.get("If-Range") not in (None, *headers.values())
        if not wanted or not server.ranges or is_stale:
            return 200, headers, body
        start, end = int(wanted[1]), min(int(wanted[2] or len(body)), len(body) - 1)
        if start >= len(body):
            return 416, {}, b""
        return 206, headers | {"Content-Range": f"bytes {start}-{end}/{len(body)}"}, body[start : end + 1]

    def reply(self, status, headers, body, fault=None):
        with suppress(OSError):
            self.send_response(status)
            for name, value in (headers | ({"Content-Length": len(body)} if self.server.lengths else {})).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2] if fault else body)
        if fault == "stall":
            self.server.stalled.set()
            self.server.released.wait(30)

    def log_message(self, *_):
        pass
