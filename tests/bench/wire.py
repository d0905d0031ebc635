"""A thin HTTP client, so that the figures are the server's and not a library's."""

import gzip
import http.client
import json
import time


class Wire:
    """One tablet's connection. It gzips as the app does, and keeps its cursor."""

    def __init__(self, port, path, token=""):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self.path, self.cursor = path, None
        self.headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "gzip"}

    @classmethod
    def enrolled(cls, server, study_id):
        """With nothing left to pull."""
        token = server.client.enrol(server.client.invite(study_id), "Team A").token
        wire = cls(server.port, f"/api/v1/studies/{study_id}/sync", token)
        while wire.sync([]) and wire.reply["more"]:
            pass
        return wire

    def sync(self, records):
        """Seconds from the first byte sent to the last received."""
        body = {"cursor": self.cursor, "records": records, "sent_at": "2026-06-15T09:12:00Z"}
        content, headers = json.dumps(body, separators=(",", ":")).encode(), dict(self.headers)
        plain = len(content)
        if plain > 1000:
            content, headers["Content-Encoding"] = gzip.compress(content, 6), "gzip"
        started = time.perf_counter()
        self.connection.request("POST", self.path, content, headers)
        response = self.connection.getresponse()
        answer = response.read()
        seconds = time.perf_counter() - started
        sent = len(content) + len(answer)
        if response.headers["Content-Encoding"]:
            answer = gzip.decompress(answer)
        self.sizes = {"bytes": sent, "baseline_without_gzip": plain + len(answer)}
        assert response.status == 200, answer
        self.reply = json.loads(answer)
        assert all(r["status"] == "accepted" for r in self.reply.get("receipts", ())), answer
        self.cursor = self.reply.get("cursor")
        return seconds
