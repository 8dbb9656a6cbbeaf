"""A stand-in for a HotCRP site on the loopback interface, following its OpenAPI description."""

import csv
import json
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.formats.helpers import sample

TOKEN = "hct_chair"
FILES = sample("hotcrp")
MEMBERS = ["ada@example.org", "bo@example.org", "cy@example.org"]
CONFLICTS = {("1", "ada@example.org"), ("3", "bo@example.org")}
ACTIONS = {
    "get/allrevpref": FILES["allprefs.csv"],
    "get/pcconf": FILES["pcconflicts.csv"],
    "get/pcassignments": b"paper,action,email,title\n",
}


def failure(message):
    return {"ok": False, "message_list": [{"status": 2, "message": message}]}


class FakeSite(HTTPServer):
    """`answers` overrides an endpoint with a status, a body and headers."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/conf"
        self.requests = []
        self.saved = []
        self.answers = {}


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        url = urlsplit(self.path)
        endpoint = url.path.removeprefix("/conf/api/")
        params = dict(parse_qsl(url.query, keep_blank_values=True))
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((endpoint, params))
        self.send(*self.server.answers.get(endpoint) or self.answer(endpoint, params, body))

    def do_POST(self):
        self.do_GET()

    def answer(self, endpoint, params, body):
        if self.headers["Authorization"] != f"bearer {TOKEN}":
            return 401, failure("<0>Unauthorized")
        match self.command, endpoint, params:
            case "GET", "pc", _:
                return 200, {"ok": True, "pc": [{"name": m[:2], "email": m} for m in MEMBERS]}
            case "GET", "papers", {"q": _}:
                return 200, {"ok": True, "papers": json.loads(FILES["data.json"])}
            case "GET", "searchaction", {"q": _, "action": action} if action in ACTIONS:
                return 200, ACTIONS[action]
            case "POST", "assign", _ if self.headers["Content-Type"] == "text/csv":
                return 200, self.assign(body, params.get("dry_run") == "1")
        return 404, failure("<0>Function not found")

    def assign(self, body, dry_run):
        rows = [(row["paper"], row["email"]) for row in csv.DictReader(body.decode().splitlines())]
        errors = [
            {
                "status": 2,
                "landmark": f"line {line}",
                "message": f"<5><b>{row[1]}</b> is conflicted",
            }
            for line, row in enumerate(rows, 2)
            if row in CONFLICTS
        ]
        if not errors and not dry_run:
            self.server.saved += rows
        answer = {"ok": True, "valid": not errors, "message_list": errors, "dry_run": dry_run}
        return answer if errors else answer | {"assignment_count": len(rows)}

    def send(self, status, body, headers=()):
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in [("Content-Length", len(content)), *headers]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)
