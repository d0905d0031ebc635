"""100 zones of 10,000 herds, each with 1,000 visits, whose tablets sync zone after zone."""

import re
from contextlib import closing
from itertools import cycle

import requests

from fieldtally.access.accounts import add_account
from fieldtally.data_folder import DataFolder
from tests.bench.measuring import compared, disk_mb, memory_mb, scratch, serving
from tests.bench.wire import Wire
from tests.bench.workloads import fill, take

ACCOUNT = {"name": "bench", "password": "seven brown cows"}


def measure():
    def sync(wire, records):
        return wire.sync(take(records, 20))

    with scratch() as folder:
        data = folder / "data"
        zones = [fill(data, "herds", 1000) for _ in range(100)]
        megabytes = disk_mb(data)
        with closing(DataFolder(data)) as data_folder:
            add_account(data_folder, **ACCOUNT)
        with serving(data) as server:
            first, *others = ((Wire.enrolled(server, study), records) for study, records in zones)
            in_turn = cycle(others)
            syncs = compared(300, lambda: sync(*next(in_turn)), lambda: sync(*first))
            syncs |= {"database_mb": megabytes, "server_mb": memory_mb(server)}
            return {"sync": syncs, "overview page": _overview(server)}


def _overview(server):
    with requests.Session() as browser:
        sign_in = f"{server.url}/sign-in"
        token = re.search(r'name="csrf_token"[^>]*value="([^"]+)', browser.get(sign_in).text)[1]
        browser.post(sign_in, ACCOUNT | {"csrf_token": token}, allow_redirects=False)
        first, again = (browser.get(server.url, allow_redirects=False) for _ in range(2))
    assert (first.status_code, again.status_code) == (200, 200)
    return {
        "first_s": round(first.elapsed.total_seconds(), 1),
        "again_s": round(again.elapsed.total_seconds(), 1),
        "server_mb": memory_mb(server),
    }
