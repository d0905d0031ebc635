"""A seeded season of bad luck: tablets, a faulty network, a coordinator, losses and restores."""

import random
import uuid
from collections import Counter
from contextlib import closing

from fieldtally.backup.archive import back_up
from fieldtally.backup.check import check
from fieldtally.backup.restore import restore
from fieldtally.store import Store
from fieldtally.store.restores import Restores
from tests.faults import oracle
from tests.faults.tablet import Tablet
from tests.survey import REGISTER, count, withdrawal

PLAN = {"min_herds": 12, "max_herds": 40, "stop_at": 4, "threshold": 0.1}
EVENTS = {
    "record": 30,
    "correct": 8,
    "withdraw": 2,
    "edit_reviewed": 4,
    "correct_at_desk": 3,
    "acknowledge": 2,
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

ON_THE_TABLET = ("record", "correct", "withdraw", "edit_reviewed", "lose_request", "delay_request")


class Season:
    def __init__(self, server, seed):
        self.server, self.chance, self.happened = server, random.Random(seed), Counter()
        self.tablets, self.delayed, self.backups = [], [], []
        self.made, self.authors, self.at_desk, self.decision = {}, {}, set(), None
        self.held, self.ever_held = set(), set()
        self.acknowledged = set()
        """What the server has held since it last lost its disk."""
        study = {"name": "Zone", "protocol": "herds", "register": REGISTER[:60]}
        body = study | {"settings": PLAN | {"seed": seed}}
        self.id = server.call("POST", "/studies", server.token, body)["id"]
        self.herds = [draw["herd"] for draw in self._coordinator("GET", "/draws")["draws"]]
        self.desk = Tablet(self.id, server.token, "API")
        for event in ("enrol", "enrol", "back_up", "enrol"):
            getattr(self, event)(None)

    def play(self, steps, kills, restores):
        events = self.chance.choices(list(EVENTS), list(EVENTS.values()), k=steps)
        for disaster in ["kill"] * kills + ["restore", "lose_disk", "lose_tablet"] * restores:
            events.insert(self.chance.randrange(steps // 4, steps), disaster)
        for event in events:
            self.happened[event] += 1
            getattr(self, event)(self.chance.choice(self.tablets))
            if event not in ON_THE_TABLET:
                self._watch(event)

    def settle_and_check(self):
        reply = self._sync_everyone()
        owed = self.acknowledged.union(*(t.own.keys() | t.ever_heard for t in self.tablets))
        saved, reviews = self._contents(owed)
        stored = self._stored()
        assert sorted(row["record"]["id"] for row in stored) == sorted(saved), "records lost"
        assert {row["record"]["id"]: row["record"] for row in stored} == saved, "records altered"
        assert {
            row["record"]["id"]: row["author"] for row in stored
        }.items() <= self.authors.items()
        for tablet in self.tablets:
            assert tablet.pulled | tablet.own == saved, "a tablet misses records"
            assert tablet.reviews == reviews, "a tablet misses reviews"
        replaced = {record["supersedes"] for record in saved.values()}
        for row in stored:
            if row["standing"] == "unapproved" and row["record"]["id"] not in replaced:
                self.happened["edit_held"] += 1
                assert "edit_awaits_approval" in [flag["code"] for flag in row["flags"]]
        counting = oracle.counting(saved, reviews, self.at_desk)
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
        return self._save(tablet, count(herd, infested, observed_on=day, id=self._new_id(), **more))

    def correct(self, tablet):
        if known := list(tablet.own | tablet.pulled):
            self.record(tablet, supersedes=self.chance.choice(known))

    def withdraw(self, tablet):
        if known := list((tablet.own | tablet.pulled).values()):
            self._save(tablet, withdrawal(self.chance.choice(known)) | {"id": self._new_id()})

    def edit_reviewed(self, tablet):
        """Saved again, with nothing changed."""
        if known := sorted(
            (tablet.reviews.keys() | self.at_desk) & (tablet.own | tablet.pulled).keys()
        ):
            old = self.made[self.chance.choice(known)]
            self._save(tablet, old | {"id": self._new_id(), "supersedes": old["id"]})

    def correct_at_desk(self, _):
        if known := sorted(self.desk.pulled):
            record = self.record(self.desk, supersedes=self.chance.choice(known))
            self.at_desk.add(record["id"])
            self._coordinator("POST", "/sync", {"records": [record]})
            # The desk keeps no copy.
            self.desk.own, self.desk.waiting = {}, {}

    def sync(self, tablet, size=None):
        request = self._request(tablet) if size is None else tablet.request(size)
        reply = self.server.call(*request)
        tablet.hear(request, reply)
        self.happened["copies"] += len(request[3]["copies"])
        self.happened["resend"] += reply["resend"]
        return reply

    def lose_request(self, tablet):
        self._request(tablet)

    def lose_reply(self, tablet):
        self.server.call(*self._request(tablet))

    def repeat_request(self, tablet):
        request = self._request(tablet)
        tablet.hear(request, self.chance.choice([self.server.call(*request) for _ in range(2)]))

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
                "POST",
                "/reviews",
                {"action": action, "reason": str(self.happened["review"]), "records": seen},
            )

    def audit(self, _):
        """The running decision is the one that the records that count give from scratch."""
        counts = [row["record"] for row in self._stored() if row["standing"] == "counts"]
        expected = oracle.decision(PLAN, self.herds, counts)
        decision = self._coordinator("GET", "/results")["decision"]
        assert {key: decision[key] for key in expected} == expected, "the decision is wrong"
        return decision

    def enrol(self, _):
        invite = self._coordinator("POST", "/invites", {})
        name = f"Team {self._new_id()[:4]}"
        enrolment = self.server.call("POST", "/enrol", "", {"code": invite["code"], "name": name})
        self.tablets.append(Tablet(self.id, enrolment["token"], name))

    def back_up(self, _):
        self.backups.append(self.server.data / "backups" / f"{len(self.backups)}.zip")
        back_up(self.server.data, self.backups[-1])

    def kill(self, tablet):
        self.record(tablet)
        self.server.kill_during(self._request(tablet), random.Random(self.chance.random()))
        self.server.start()

    def restore(self, _, lost=""):
        """Any backup, even one from a history that an earlier restore abandoned."""
        self.server.kill()
        for file in self.server.data.glob(lost) if lost else ():
            file.unlink()
        restore(self.chance.choice(self.backups), self.server.data)
        self.server.start()
        if not lost:
            assert self._on_server()[0] >= self.held, "a restore dropped what the folder held"

    def lose_disk(self, _):
        self.restore(None, "fieldtally.db*")

    def lose_tablet(self, tablet):
        self.tablets.remove(tablet)
        self.enrol(None)

    def acknowledge(self, _):
        """Once every tablet has synced, what has not come back is known to be lost."""
        if self._announced():
            self._sync_everyone()
            with closing(Store(self.server.data).connections) as connections:
                Restores(connections).acknowledge("Desk")
            self.ever_held = set(self.held)

    def _watch(self, event):
        """A change of decision follows from all that the server has ever held, or is announced."""
        self.held, decision = self._on_server()
        self.ever_held |= self.held
        self.acknowledged = self.held | (set() if event == "lose_disk" else self.acknowledged)
        if self.decision != decision:
            self.decision = decision
            counts = oracle.counting(*self._contents(self.ever_held), self.at_desk)
            expected = oracle.decision(PLAN, self.herds, counts.values())
            right = {key: decision[key] for key in expected} == expected
            assert right or self._announced(), "the decision is wrong, and nothing says so"
            self.happened["right" if right else "announced"] += 1

    def _on_server(self):
        """The ids of its records and the keys of its reviews, and its decision."""
        while True:
            self.desk.lacking.clear()
            reply = self.sync(self.desk, 0)
            if not reply["more"]:
                return set(self.desk.heard), reply["decision"]

    def _announced(self):
        with closing(Store(self.server.data).connections) as connections:
            return bool(Restores(connections).unacknowledged())

    def _contents(self, keys):
        """The records by id, and each one's latest review."""
        reviews = sorted(key for key in keys if key not in self.made)
        records = {key: self.made[key] for key in keys if key in self.made}
        return records, {record: action for _, record, action in reviews}

    def _sync_everyone(self):
        for _ in range(2):
            for tablet in self.tablets:
                self.sync(tablet, 500)
                while (reply := self.sync(tablet, 500))["more"] or tablet.waiting or tablet.lacking:
                    pass
        self._watch("sync")
        return reply

    def _save(self, tablet, record):
        self.made[record["id"]], self.authors[record["id"]] = record, tablet.name
        tablet.save(record)
        return record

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
