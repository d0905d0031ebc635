"""Half a request is never applied."""

import gzip
import json
import re
import socket
import sqlite3
from contextlib import closing
from io import BytesIO
from urllib.parse import urlencode

import pytest
from urllib3 import encode_multipart_formdata

from tests.running import wait_until
from tests.server.access.test_every_route import Walk
from tests.survey import count

COUNTS = b"herd,date,animals_infested,animals_examined\nA,2026-06-15,0,40\nB,2026-06-15,0,125"
FORM, FORM_TYPE = encode_multipart_formdata({"file": ("counts.csv", COUNTS)})


def entries(survey):
    with closing(sqlite3.connect(survey.server.data / "fieldtally.db")) as db:
        return db.execute("SELECT count(*) FROM log WHERE study = ?", [survey.id]).fetchone()[0]


def in_chunks(body):
    return b"%x\r\n%s\r\n" % (len(body), body)


@pytest.mark.parametrize(
    ("route", "headers", "sent", "status"),
    [
        ("/imports", {"Content-Length": len(COUNTS)}, COUNTS[:-1], 400),
        ("/imports", {"Content-Length": len(FORM), "Content-Type": FORM_TYPE}, FORM[:-40], 400),
        ("/imports", {"Transfer-Encoding": "chunked"}, in_chunks(COUNTS[:-1]), 400),
        (
            "/imports",
            {"Transfer-Encoding": "chunked", "Content-Type": FORM_TYPE},
            in_chunks(FORM[:-40]),
            422,
        ),
        ("/sync", {"Content-Length": 9000}, json.dumps({"records": [count("A")]}).encode(), 400),
        ("/invites", {"Content-Length": 11}, b"", 400),
    ],
    ids=["csv", "form", "csv in chunks", "form in chunks", "sync", "invite"],
)
def test_connection_that_drops_mid_body_stores_nothing(survey, route, headers, sent, status):
    server, before = survey.server, entries(survey)
    logged = len(server.log.read_text())
    headers = {"Host": "here", "Authorization": f"Bearer {server.token}", **headers}
    lines = [
        f"POST /api/v1{survey.path}{route} HTTP/1.1",
        *(f"{k}: {v}" for k, v in headers.items()),
    ]
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connection:
        connection.sendall("\r\n".join([*lines, "Expect: 100-continue", "", ""]).encode())
        assert b"100 Continue" in connection.recv(100)  # So the server is reading the body.
        connection.sendall(sent)
    outcome = wait_until(lambda: re.search(rf"{route}: (\d+)", server.log.read_text()[logged:]))
    assert (int(outcome[1]), entries(survey)) == (status, before)


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (COUNTS, {}),
        (gzip.compress(COUNTS), {"Content-Encoding": "gzip"}),
        (FORM, {"Content-Type": FORM_TYPE}),
    ],
    ids=["csv", "gzip", "form"],
)
def test_whole_file_may_come_in_chunks(survey, body, headers):
    reply = survey.post("/imports", survey.server.token, headers, data=iter([body[:30], body[30:]]))
    assert reply.json()["new"] == 2


def test_no_route_or_page_acts_on_a_body_shorter_than_its_length(data_folder):
    walk = Walk(data_folder)
    for client, routes, form in walk.holders("coordinator"):
        body, before = urlencode({**(form or {}), "name": "Zone 12"}).encode(), walk.state()
        # As granian presents it.
        cut = {"CONTENT_LENGTH": str(len(body) + 1), "wsgi.input_terminated": True}
        for route in (route for route in routes if not route.startswith("GET")):
            method, path = walk.address(route)
            reply = client.open(
                path,
                method=method,
                content_type="application/x-www-form-urlencoded",
                environ_overrides=cut | {"wsgi.input": BytesIO(body)},
            )
            assert (reply.status_code, "cut short" in reply.text) == (400, True), route
        assert walk.state() == before
