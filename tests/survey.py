"""A small herd survey on a running server."""

import requests

from fieldtally.client import new_record

PLAN = {"min_herds": 5, "max_herds": 12, "stop_at": 2, "threshold": 0.2}
REGISTER = [{"herd": f"{number:08}", "village": f"Village {number % 3}"} for number in range(5000)]


def count(herd, infested=0, **more):
    data = {"herd": herd, "animals_examined": 40, "animals_infested": infested}
    times = {"observed_on": "2026-06-15", "recorded_at": "2026-06-15T09:12:00+02:00"}
    return new_record("herd_count", data, **times | more)


def withdrawal(record):
    return new_record("withdrawal", {}, supersedes=record["id"])


class Survey:
    def __init__(self, server, **settings):
        self.server, self.coordinator = server, server.client
        settings = PLAN | {"seed": 1} | settings
        self.id = self.coordinator.create_study("Zone", "herds", settings, REGISTER)
        self.path = f"/studies/{self.id}"
        self.herds = [draw["herd"] for draw in self.coordinator.draws(self.id)]
        self.tablet = self.enrol()

    def enrol(self, name="Team A"):
        return self.coordinator.enrol(self.coordinator.invite(self.id), name)

    def counts(self, pattern):
        """One count for each draw: A for a clean herd, P for an infested one."""
        return [count(herd, int(x == "P")) for herd, x in zip(self.herds, pattern, strict=False)]

    def send(self, *records):
        return self.tablet.sync(self.id, records)

    def post(self, route="/sync", token=None, headers=None, **request):
        """With no retry, and no judgement of the reply."""
        headers = {"Authorization": f"Bearer {token or self.tablet.token}", **(headers or {})}
        url = f"{self.server.url}/api/v1{self.path}{route}"
        return requests.post(url, headers=headers, timeout=60, **request)

    def get(self, route=""):
        return self.coordinator.request("GET", self.path + route)

    def change(self, **changes):
        return self.coordinator.request("PATCH", self.path, changes)

    def stored(self):
        return {row["record"]["id"]: row for row in self.get("/records?limit=10000")["records"]}

    def standings(self, *records):
        stored = self.stored()
        return [stored[record["id"]]["standing"] for record in records]

    def review(self, action, record, version=None):
        version = self.stored()[record["id"]]["version"] if version is None else version
        seen = [{"id": record["id"], "version": version}]
        body = {"action": action, "reason": "Checked with the owner", "records": seen}
        self.coordinator.request("POST", f"{self.path}/reviews", body)
