"""Zones of 10,000 herds, each with 1,000 visits, whose tablets sync zone after zone."""

import time
from contextlib import closing
from itertools import cycle

from fieldtally.review.cache import CARD
from fieldtally.store import Store
from tests.bench.measuring import compared, disk_mb, memory_mb, scratch, serving
from tests.bench.pages import signed_in
from tests.bench.wire import Wire
from tests.bench.workloads import fill, take
from tests.running import wait_until


def measure():
    def sync(wire, records):
        return wire.sync(take(records, 20))

    with scratch() as folder:
        data = folder / "data"
        zones = [fill(data, "herds", 1000) for _ in range(100)]
        megabytes = disk_mb(data)
        with serving(data) as server:
            _summarised(data)
            first, *others = ((Wire.enrolled(server, study), records) for study, records in zones)
            in_turn = cycle(others)
            syncs = compared(300, lambda: sync(*next(in_turn)), lambda: sync(*first))
            syncs |= {"database_mb": megabytes, "server_mb": memory_mb(server)}
            syncs |= {"summarised_after_s": _summarised(data)}
        return {"sync": syncs, "after a start": _after_a_start(server, [first, *others])}


def beyond_the_cache():
    """Zones of 2,500 visits: the cache holds 30 of them, but not 100."""
    figures = {}
    for size in (30, 100):
        with scratch() as folder:
            zones = [fill(folder / "data", "herds", 2500) for _ in range(size)]
            with serving(folder / "data") as server:
                tablets = [(Wire.enrolled(server, study), records) for study, records in zones]
                _summarised(server.data)
            figures[f"{size} zones, after a start"] = _after_a_start(server, tablets)
    return figures


def _summarised(data):
    """The seconds until the running server has summarised all but the few that it leaves."""
    started, store = time.perf_counter(), Store(data)

    def behind():
        time.sleep(0.5)
        return sum(not store.summaries.get(s, CARD, store.log.head(s)) for s in store.log.studies())

    with closing(store.connections):
        wait_until(lambda: behind() <= 2, 300)
    return round(time.perf_counter() - started)


def _after_a_start(server, tablets):
    def empty_syncs():
        return round(1000 * sum(wire.sync([]) for wire, _ in tablets) / len(tablets), 1)

    for wire, _ in tablets:
        wire.close()
    with server, signed_in(server) as browser:
        return {
            "overview_s": browser.seconds("/"),
            "again_s": browser.seconds("/"),
            "empty_sync_ms": empty_syncs(),
            "again_ms": empty_syncs(),
            "server_mb": memory_mb(server),
        }
