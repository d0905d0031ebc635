"""Sync over HTTP. Whatever is compared takes turns, so that both meet the same machine."""

import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median, quantiles

from fieldtally.client import Client, new_record
from fieldtally.demo.traps import simulate
from tests.bench.bare_flask import bare_server, durable
from tests.bench.wire import Wire
from tests.bench.workloads import ZONE, cage_season, fill, take
from tests.running import RunningServer, wait_until
from tests.survey import count


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def serving(data):
    return RunningServer(data, "--keep-backups", "0")


def compared(rounds, subject, baseline):
    """Each is called in turn, and gives the seconds that it took."""
    times = [(subject(), baseline()) for _ in range(rounds)]
    mine, theirs = (1000 * median(column) for column in zip(*times, strict=True))
    return {"ms": round(mine, 2), "baseline_ms": round(theirs, 2), "ratio": round(mine / theirs, 2)}


def one_by_one(server, study, records):
    wire = Wire.enrolled(server, study)
    return lambda: wire.sync(take(records, 1))


def batches():
    with scratch() as folder:
        study, records = fill(folder / "data", "herds", 0)
        db = durable(folder / "baseline.db")

        def insert():
            rows, started = take(records, 200), time.perf_counter()
            with db.atomic():
                db.table("records").insert_all(rows, pk="id")
            return time.perf_counter() - started

        with serving(folder / "data") as server:
            wire = Wire.enrolled(server, study)
            figures = compared(100, lambda: wire.sync(take(records, 200)), insert)
    return figures | {"records_a_second": round(200_000 / figures["ms"])}


def one_record():
    with scratch() as folder, bare_server(folder) as port:
        study, records = fill(folder / "data", "herds", 0)
        bare = Wire(port, "/")
        with serving(folder / "data") as server:
            sync = one_by_one(server, study, records)
            return compared(1000, sync, lambda: bare.sync([count("A")]))


def ten_times_the_records():
    figures = {}
    for protocol, size in (("herds", 2000), ("traps", 1000), ("cages", 200)):
        with scratch() as folder:
            studies = [fill(folder / "data", protocol, each) for each in (10 * size, size)]
            with serving(folder / "data") as server:
                large, small = (one_by_one(server, *study) for study in studies)
                figures[f"{protocol}, {10 * size} against {size}"] = compared(150, large, small)
    return figures


def million_in_the_database():
    with scratch() as folder:
        *_, among_many = (fill(folder / "many", "herds", 10_000) for _ in range(100))
        alone = fill(folder / "one", "herds", 10_000)
        megabytes = sum(file.stat().st_size for file in (folder / "many").iterdir()) // 10**6
        with serving(folder / "many") as many, serving(folder / "one") as one:
            figures = compared(500, one_by_one(many, *among_many), one_by_one(one, *alone))
    return figures | {"database_mb": megabytes}


def first_sync_after_a_restart():
    with scratch() as folder:
        study, records = fill(folder / "data", "herds", 100_000)
        with serving(folder / "data") as server:
            wire = Wire(server.port, f"/api/v1/studies/{study}/sync", server.token)
            first, second = (wire.sync(take(records, 1)) for _ in range(2))
            figures = {"s": round(first, 2), "next_s": round(second, 3)}
            return figures | {"records": 100_000, "server_mb": memory_mb(server)}


def while_fitting():
    def p95(sync):
        return 1000 * quantiles([sync() for _ in range(1000)], n=20)[-1]

    with scratch() as folder:
        herds = fill(folder / "data", "herds", 0)
        with serving(folder / "data") as server:
            sync, studies = one_by_one(server, *herds), ModelStudies(server)
            idle = p95(sync)
            with studies.kept_fitting():
                busy = p95(sync)
    return {"p95_ms": round(busy, 2), "baseline_ms": round(idle, 2), "ratio": round(busy / idle, 2)}


def crowd():
    def come_back(tablet, records):
        return sum(r.status != "rejected" for r in tablet.sync(study, records).receipts)

    with scratch() as folder:
        study, records = fill(folder / "data", "herds", 0)
        with serving(folder / "data") as server:
            code, studies = server.client.invite(study, uses=200), ModelStudies(server)
            tablets = [server.client.enrol(code, f"Team {number}") for number in range(200)]
            loads, peak = [take(records, 100) for _ in tablets], 0
            with studies.kept_fitting(), ThreadPoolExecutor(200) as pool:
                started = time.perf_counter()
                syncs = [pool.submit(come_back, *each) for each in zip(tablets, loads, strict=True)]
                while not all(sync.done() for sync in syncs):
                    peak = max(peak, memory_mb(server))
                    time.sleep(0.2)
                seconds = time.perf_counter() - started
            stored = server.client.export_csv(study).count("herd_count")
    return {
        "failed": sum(bool(sync.exception()) or sync.result() != 100 for sync in syncs),
        "lost": 20_000 - stored,
        "s_until_all_have_all": round(seconds, 1),
        "server_mb": peak,
    }


def fresh_estimates():
    with scratch() as folder, serving(folder / "data") as server:
        studies = ModelStudies(server)
        return {
            name: {"s": round(median(studies.refit(name) for _ in range(5)), 2)}
            for name in studies.ids
        }


def bytes_on_the_wire():
    with scratch() as folder:
        study, _ = fill(folder / "data", "herds", 0)
        with serving(folder / "data") as server:
            wire = Wire.enrolled(server, study)
            herds = random.Random(1).sample(ZONE, 20)
            wire.sync([count(row["herd"], observer="Team A") for row in herds])
            twenty = wire.bytes
            wire.sync([])
            return {"twenty_records": twenty, "nothing_new": wire.bytes}


class ModelStudies:
    """A trap study and a cage study of the sources' sizes, fitted once."""

    def __init__(self, server):
        self.client = Client(server.url, server.token)
        sites, cages = cage_season()
        self.records = {"traps": simulate(random.Random(1)), "cages": cages}
        self.ids = {
            "traps": self.client.create_study("Traps", "traps", {"seed": 1}),
            "cages": self.client.create_study("Cages", "cages", {"seed": 1}, sites),
        }
        for name, study in self.ids.items():
            self.client.sync(study, self.records[name])
        for name in self.ids:
            self.wait(name)

    def wait(self, name):
        path = f"/studies/{self.ids[name]}/results?brief=true"
        fresh = wait_until(lambda: not (r := self.client.request("GET", path))["stale"] and r, 300)
        assert fresh["estimates"], fresh

    def refit(self, name):
        """Seconds from sending a correction to having the estimates that follow from it."""
        kind, field = ("capture", "tag") if name == "traps" else ("cage_check", "nymphs_mobile")
        old = [record for record in self.records[name] if record["kind"] == kind][-1]
        value = f"{random.getrandbits(32):X}" if name == "traps" else max(old["data"][field] - 1, 0)
        new = new_record(
            kind, old["data"] | {field: value}, old["observed_on"], supersedes=old["id"]
        )
        self.records[name].append(new)
        started = time.perf_counter()
        self.client.sync(self.ids[name], [new])
        self.wait(name)
        return time.perf_counter() - started

    @contextmanager
    def kept_fitting(self):
        def refit(name):
            while not done.is_set():
                self.refit(name)

        done = threading.Event()
        with ThreadPoolExecutor(2) as pool:
            loops = [pool.submit(refit, name) for name in self.ids]
            time.sleep(0.3)
            try:
                yield
            finally:
                done.set()
        for loop in loops:
            loop.result()


def memory_mb(server):
    """Resident, summed over the server's processes. Linux only."""
    total, family = 0, [server.process.pid]
    parents = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = file.read_text().rpartition(")")[2].split()
            parents.setdefault(int(fields[1]), []).append(int(file.parent.name))
    for pid in family:
        family += parents.get(pid, [])
        total += int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * 4096
    return total // 10**6
