"""The app's requests from a thin HTTP client, so that the figures are the server's.

tests/browser/test_replay.py holds them to those of the built app.
"""

import gzip
import http.client
import json
import time

_WORTH_COMPRESSING = 600
_CHROMIUM = {
    "Accept": "*/*",
    "Accept-Encoding": "gzip, deflate, br, zstd",
    "Accept-Language": "en-GB",
    "Cache-Control": "no-cache",
    "Connection": "keep-alive",
    "Origin": "http://127.0.0.1",
    "Pragma": "no-cache",
    "Referer": "http://127.0.0.1/app/",
    "Sec-Fetch-Dest": "empty",
    "Sec-Fetch-Mode": "cors",
    "Sec-Fetch-Site": "same-origin",
    "User-Agent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/156.0.0.0",
}


class Connection:
    """Adds up the requests made, their seconds and the bytes of their bodies."""

    def __init__(self, port, token=""):
        self._http = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        self._headers = _CHROMIUM | {"Authorization": f"Bearer {token}"}
        self.requests = self.seconds = self.bytes = self.bytes_without_gzip = 0

    def request(self, path, body=None):
        """Timed from the first byte sent to the last received."""
        content, headers = b"", dict(self._headers)
        if body:
            content = json.dumps(body, separators=(",", ":")).encode()
            headers["Content-Type"] = "application/json"
        plain = len(content)
        if plain >= _WORTH_COMPRESSING:
            content, headers["Content-Encoding"] = gzip.compress(content, 6), "gzip"
        started = time.perf_counter()
        self._http.request("POST" if body else "GET", path, content or None, headers)
        response = self._http.getresponse()
        answer = response.read()
        self.seconds += time.perf_counter() - started
        self.requests += 1
        self.bytes += len(content) + len(answer)
        if response.headers["Content-Encoding"]:
            answer = gzip.decompress(answer)
        self.bytes_without_gzip += plain + len(answer)
        assert response.status == 200, answer
        return json.loads(answer)

    def close(self):
        self._http.close()


class Wire(Connection):
    """One tablet, as client_pwa/src/sync/exchange.ts has it behave."""

    def __init__(self, port, study_id, token):
        super().__init__(port, token)
        self.path = f"/api/v1/studies/{study_id}"
        self.cursor = self.revision = self.estimates = self.fitted = None

    @classmethod
    def enrolled(cls, server, study_id, port=None):
        """With nothing left to pull."""
        token = server.client.enrol(server.client.invite(study_id), "Team A").token
        wire = cls(port or server.port, study_id, token)
        wire.sync([])
        return wire

    def sync(self, records):
        """The seconds that sending these takes, with all that the app then fetches."""
        before = self.seconds
        self.exchange(records)
        while self.reply["more"]:
            self.exchange([])
        self._fetch_what_changed()
        return self.seconds - before

    def exchange(self, records):
        body = {"cursor": self.cursor, **self._held(), "sent_at": "2026-06-15T09:12:00+02:00"}
        reply = self.reply = self.request(f"{self.path}/sync", body | {"records": records})
        assert all(receipt["status"] == "accepted" for receipt in reply["receipts"]), reply
        self.cursor = reply["cursor"]
        if "estimates" in reply:
            self.estimates, self.fitted = reply["estimates"], reply["fitted"]

    def _held(self):
        return {"copies": [], "fitted": self.fitted or 0}

    def _fetch_what_changed(self):
        if self.revision != self.reply["revision"]:
            self.revision = self.request(self.path)["revision"]


class Release1Wire(Wire):
    """Its app asks for the estimates apart: for herds, after every record."""

    def _held(self):
        return {}

    def _fetch_what_changed(self):
        super()._fetch_what_changed()
        if self.fitted != self.reply["fitted"]:
            self.estimates = self.request(f"{self.path}/results?brief=true")["estimates"]
            self.fitted = self.reply["fitted"]
