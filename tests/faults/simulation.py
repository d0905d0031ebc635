"""A seeded season of bad luck: tablets, a faulty network, a coordinator, kills and restores."""

import random
import uuid
from collections import Counter

from fieldtally.backup.archive import back_up
from fieldtally.backup.check import check
from fieldtally.backup.restore import restore
from tests.faults import oracle
from tests.survey import REGISTER, count, withdrawal

PLAN = {"min_herds": 12, "max_herds": 40, "stop_at": 4, "threshold": 0.1}
EVENTS = {
    "record": 30,
    "correct": 8,
    "withdraw": 2,
    "sync": 20,
    "lose_request": 4,
    "lose_reply": 6,
    "repeat_request": 4,
    "delay_request": 5,
    "deliver_late": 5,
    "review": 5,
    "audit": 4,
    "enrol": 1,
    "back_up": 2,
}


class Tablet:
    """Follows the sync protocol in docs/api.md."""

    def __init__(self, study, token):
        self.path, self.token, self.cursor = f"/studies/{study}/sync", token, None
        self.own, self.waiting, self.pulled, self.reviews = {}, {}, {}, {}

    def save(self, record):
        self.own[record["id"]] = self.waiting[record["id"]] = record

    def request(self, size):
        body = {"cursor": self.cursor, "records": list(self.waiting.values())[:size]}
        return "POST", self.path, self.token, body

    def hear(self, reply):
        if reply["resend"]:
            self.waiting, self.pulled, self.reviews = dict(self.own), {}, {}
        for receipt in reply["receipts"]:
            assert receipt["status"] != "rejected", receipt
            del self.waiting[receipt["id"]]
        for change in reply["changes"]:
            if change["type"] == "record":
                self.pulled[change["record"]["id"]] = change["record"]
            else:
                self.reviews[change["record"]] = change["action"]
        self.cursor = reply["cursor"]


class Season:
    def __init__(self, server, seed):
        self.server, self.chance, self.happened = server, random.Random(seed), Counter()
        self.tablets, self.delayed, self.backups, self.reviews = [], [], [], {}
        study = {"name": "Zone", "protocol": "herds", "register": REGISTER[:60]}
        body = study | {"settings": PLAN | {"seed": seed}}
        self.id = server.call("POST", "/studies", server.token, body)["id"]
        self.herds = [draw["herd"] for draw in self._coordinator("GET", "/draws")["draws"]]
        for event in ("enrol", "enrol", "back_up", "enrol"):
            getattr(self, event)(None)

    def play(self, steps, kills, restores):
        events = self.chance.choices(list(EVENTS), list(EVENTS.values()), k=steps)
        for disaster in ["kill"] * kills + ["restore"] * restores:
            events.insert(self.chance.randrange(steps // 4, steps), disaster)
        for event in events:
            self.happened[event] += 1
            getattr(self, event)(self.chance.choice(self.tablets))

    def settle_and_check(self):
        for _ in range(2):
            for tablet in self.tablets:
                self.sync(tablet)
                while (reply := self.sync(tablet))["more"] or tablet.waiting:
                    pass
        saved = {id_: record for tablet in self.tablets for id_, record in tablet.own.items()}
        stored = self._stored()
        assert sorted(row["record"]["id"] for row in stored) == sorted(saved), "records lost"
        assert {row["record"]["id"]: row["record"] for row in stored} == saved, "records altered"
        for tablet in self.tablets:
            assert tablet.pulled | tablet.own == saved, "a tablet misses records"
            assert tablet.reviews == self.reviews, "a tablet misses reviews"
        counting = oracle.counting(saved, self.reviews)
        standing = {row["record"]["id"] for row in stored if row["standing"] == "counts"}
        assert standing == set(counting), "the wrong records count"
        assert self.audit(None) == reply["decision"]
        results = self._coordinator("GET", "/results")
        self.server.kill()
        assert check(self.server.data)[0].records == len(saved)
        self.server.start()
        assert self._coordinator("GET", "/results") == results, "a restart changes the results"

    def record(self, tablet, **more):
        # Mostly the early draws, so that the survey nears its stop and keeps crossing it.
        herd = self.herds[int(len(self.herds) * self.chance.random() ** 1.5)]
        day = f"2026-06-{self.chance.randint(10, 20)}"
        infested = int(self.chance.random() < 0.2)
        tablet.save(count(herd, infested, observed_on=day, id=self._new_id(), **more))

    def correct(self, tablet):
        if known := list(tablet.own | tablet.pulled):
            self.record(tablet, supersedes=self.chance.choice(known))

    def withdraw(self, tablet):
        if known := list((tablet.own | tablet.pulled).values()):
            tablet.save(withdrawal(self.chance.choice(known)) | {"id": self._new_id()})

    def sync(self, tablet):
        reply = self.server.call(*self._request(tablet))
        tablet.hear(reply)
        self.happened["resend"] += reply["resend"]
        return reply

    def lose_request(self, tablet):
        self._request(tablet)

    def lose_reply(self, tablet):
        self.server.call(*self._request(tablet))

    def repeat_request(self, tablet):
        request = self._request(tablet)
        tablet.hear(self.chance.choice([self.server.call(*request) for _ in range(2)]))

    def delay_request(self, tablet):
        self.delayed.append(self._request(tablet))

    def deliver_late(self, _):
        if self.delayed:
            self.server.call(*self.delayed.pop(self.chance.randrange(len(self.delayed))))

    def review(self, _):
        if stored := sorted(self._stored(), key=lambda row: row["record"]["id"]):
            row = self.chance.choice(stored)
            action = self.chance.choice(["reject", "reject", "approve", "query", "clear"])
            seen = [{"id": row["record"]["id"], "version": row["version"]}]
            self._coordinator(
                "POST", "/reviews", {"action": action, "reason": "-", "records": seen}
            )
            # Approving an edit also rejects the versions that it displaces.
            self.reviews |= {r["record"]["id"]: r["review"] for r in self._stored() if r["review"]}

    def audit(self, _):
        """The running decision is the one that the records that count give from scratch."""
        counts = [row["record"] for row in self._stored() if row["standing"] == "counts"]
        expected = oracle.decision(PLAN, self.herds, counts)
        decision = self._coordinator("GET", "/results")["decision"]
        assert {key: decision[key] for key in expected} == expected, "the decision is wrong"
        return decision

    def enrol(self, _):
        invite = self._coordinator("POST", "/invites", {})
        enrolment = self.server.call("POST", "/enrol", "", {"code": invite["code"], "name": "Team"})
        self.tablets.append(Tablet(self.id, enrolment["token"]))

    def back_up(self, _):
        file = self.server.data / "backups" / f"{len(self.backups)}.zip"
        back_up(self.server.data, file)
        self.backups.append((file, dict(self.reviews)))

    def kill(self, tablet):
        self.record(tablet)
        self.server.kill_during(self._request(tablet), random.Random(self.chance.random()))
        self.server.start()

    def restore(self, _):
        """Any backup, even one from a history that an earlier restore abandoned."""
        file, reviews = self.chance.choice(self.backups)
        self.server.kill()
        restore(file, self.server.data)
        self.server.start()
        self.reviews = dict(reviews)

    def _request(self, tablet):
        return tablet.request(self.chance.choice([1, 3, 500]))

    def _stored(self):
        rows = []
        while page := self._coordinator(
            "GET", f"/records?limit=10000&after={rows[-1]['position'] if rows else 0}"
        )["records"]:
            rows += page
        return rows

    def _coordinator(self, method, route, body=None):
        return self.server.call(method, f"/studies/{self.id}{route}", self.server.token, body)

    def _new_id(self):
        return str(uuid.UUID(int=self.chance.getrandbits(128), version=4))
