"""A herd survey on a running server, as its coordinator and its technicians handle it."""

import csv
import io
import uuid

import requests

VILLAGES = ["Séno", "Plouha", "Kerfot", "Yvias", "Lanleff"]


def herd_count(herd, infested=0, examined=30, **envelope):
    return {
        "id": str(uuid.uuid4()),
        "kind": "herd_count",
        "observed_on": "2026-06-15",
        "recorded_at": "2026-06-15T09:12:00+02:00",
        "data": {"herd": herd, "animals_examined": examined, "animals_infested": infested},
        **envelope,
    }


def start_count(tablet, herd, examined=30, infested=0):
    tablet.page.locator(".visits").get_by_role("link", name=herd).click()
    tablet.fill({"Animals examined": examined, "Animals with warbles": infested})


def count(tablet, herd, examined=30, infested=0):
    start_count(tablet, herd, examined, infested)
    tablet.save()


def listed(tablet, which="needed"):
    return sorted(tablet.page.locator(f".visits.{which} .row strong").all_inner_texts())


class HerdSurvey:
    def __init__(self, server, name="Simulated zone", herds=2000, **settings):
        self.server = server
        plan = {"min_herds": 12, "max_herds": 20, "stop_at": 2, "threshold": 0.3, "seed": 1}
        register = [
            {"herd": f"0{2200000 + number}", "village": VILLAGES[number % len(VILLAGES)]}
            for number in range(herds)
        ]
        self.settings = plan | settings
        study = {"name": name, "protocol": "herds", "settings": self.settings, "register": register}
        self._path = "/studies"
        self.id = self.call("POST", "", study).json()["id"]
        self._path = f"/studies/{self.id}"
        self.draws = self.call("GET", "/draws").json()["draws"]
        self.herds = [draw["herd"] for draw in self.draws]

    def call(self, method, path, body=None):
        reply = requests.request(
            method,
            f"{self.server.url}/api/v1{self._path}{path}",
            json=body,
            headers={"Authorization": f"Bearer {self.server.token}"},
            timeout=60,
        )
        assert reply.ok, reply.text
        return reply

    def invite(self):
        return self.call("POST", "/invites", {}).json()["code"]

    def send(self, *records):
        reply = self.call("POST", "/sync", {"cursor": None, "records": records}).json()
        assert {receipt["status"] for receipt in reply["receipts"]} == {"accepted"}

    def log(self):
        """Every accepted record, with its standing and flags, by id."""
        listed = self.call("GET", "/records").json()["records"]
        return {entry["record"]["id"]: entry for entry in listed}

    def records(self):
        """Those that count."""
        return [entry["record"] for entry in self.log().values() if entry["standing"] == "counts"]

    def values(self, field):
        return sorted(record["data"][field] for record in self.records())

    def flags(self):
        return [flag["code"] for entry in self.log().values() for flag in entry["flags"]]

    def review(self, record_id, action, reason):
        records = [{"id": record_id, "version": self.log()[record_id]["version"]}]
        self.call("POST", "/reviews", {"action": action, "reason": reason, "records": records})

    def tablets(self):
        return {tablet["name"]: tablet for tablet in self.call("GET", "/tablets").json()["tablets"]}

    def revoke(self, name):
        self.call("DELETE", f"/tablets/{self.tablets()[name]['id']}")

    def decision(self):
        return self.call("GET", "/results").json()["decision"]

    def exported(self):
        text = self.call("GET", "/export.csv").content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text)))

    def counted(self):
        return self.values("herd")
