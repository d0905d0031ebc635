"""Sync over HTTP. Whatever is compared takes turns, so that both meet the same machine."""

import random
import time

from tests.bench.bare_flask import durable
from tests.bench.measuring import compared, disk_mb, memory_mb, one_by_one, scratch, serving
from tests.bench.wire import Wire
from tests.bench.workloads import ZONE, fill, take
from tests.survey import count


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
        megabytes = disk_mb(folder / "many")
        with serving(folder / "many") as many, serving(folder / "one") as one:
            figures = compared(500, one_by_one(many, *among_many), one_by_one(one, *alone))
    return figures | {"database_mb": megabytes}


def first_sync_after_a_restart():
    with scratch() as folder:
        study, records = fill(folder / "data", "herds", 100_000)
        with serving(folder / "data") as server:
            wire = Wire(server.port, study, server.token)
            wire.exchange(take(records, 1))
            first = wire.seconds
            wire.exchange(take(records, 1))
            figures = {"s": round(first, 2), "next_s": round(wire.seconds - first, 3)}
            return figures | {"records": 100_000, "server_mb": memory_mb(server)}


def bytes_on_the_wire():
    with scratch() as folder:
        study, _ = fill(folder / "data", "herds", 0)
        with serving(folder / "data") as server:
            wire = Wire.enrolled(server, study)
            herds = random.Random(1).sample(ZONE, 20)
            twenty = _sizes(wire, [count(row["herd"], observer="Team A") for row in herds])
            return {"twenty_records": twenty, "nothing_new": _sizes(wire, [])}


def _sizes(wire, records):
    wire.bytes = wire.bytes_without_gzip = 0
    wire.sync(records)
    return {"bytes": wire.bytes, "baseline_without_gzip": wire.bytes_without_gzip}
