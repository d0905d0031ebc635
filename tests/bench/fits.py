"""The server while it fits models."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from statistics import quantiles

from fieldtally.client import new_record
from fieldtally.data_folder import DataFolder
from fieldtally.demo import traps as demo
from tests.bench.measuring import compared, memory_mb, one_by_one, scratch, serving
from tests.bench.wire import Wire
from tests.bench.workloads import cage_season, farms, fill, take
from tests.running import wait_until

TABLETS, RECORDS_EACH = 200, 100


def while_fitting():
    idle, busy = [], []
    with scratch() as folder:
        herds = fill(folder / "data", "herds", 0, farms(10_000))
        with serving(folder / "data") as server:
            sync, studies = one_by_one(server, *herds), model_studies(server)
            for _ in range(8):
                idle += [sync() for _ in range(250)]
                with kept_fitting(studies):
                    busy += [sync() for _ in range(250)]
    busy, idle = (1000 * quantiles(times, n=20)[-1] for times in (busy, idle))
    return {"p95_ms": round(busy, 2), "baseline_ms": round(idle, 2), "ratio": round(busy / idle, 2)}


def crowd():
    """All in one study, the worst case: each tablet then pulls what the others have brought."""
    figures = {}
    for name, together in (("at once", TABLETS), ("baseline, in turn", 1)):
        with scratch() as folder:
            herds = fill(folder / "data", "herds", 0)
            with serving(folder / "data") as server, kept_fitting(model_studies(server)):
                figures[name] = _come_back(server, *herds, together)
    return figures


def _come_back(server, study, records, together):
    def exchange(tablet, batch):
        with closing(Wire(server.port, study, tablet.token)) as wire:
            wire.exchange(batch)
            received, pulled = time.perf_counter(), len(wire.reply["changes"])
            while wire.reply["more"]:
                wire.exchange([])
                pulled += len(wire.reply.pop("changes"))
        return received, pulled

    code = server.client.invite(study, uses=TABLETS)
    tablets = [server.client.enrol(code, f"Team {number}") for number in range(TABLETS)]
    batches, memory = [take(records, RECORDS_EACH) for _ in tablets], []
    with ThreadPoolExecutor(together) as pool:
        started = time.perf_counter()
        syncs = [pool.submit(exchange, *each) for each in zip(tablets, batches, strict=True)]
        while not all(sync.done() for sync in syncs):
            memory.append((memory_mb(server), memory_mb(server, "Pss")))
            time.sleep(0.2)
        seconds = time.perf_counter() - started
    done = [sync.result() for sync in syncs if not sync.exception()]
    return {
        "failed": TABLETS - len(done),
        "lost": TABLETS * RECORDS_EACH - server.client.export_csv(study).count("herd_count"),
        "last_receipt_s": round(max(received for received, _ in done) - started, 1),
        "last_pull_s": round(seconds, 1),
        "records_pulled": sum(pulled for _, pulled in done),
        "server_mb": max(resident for resident, _ in memory),
        "sharing_libraries_mb": max(shared for _, shared in memory),
    }


def fresh_estimates():
    """The baseline is the same fit, called in this process."""
    with scratch() as folder, serving(folder / "data") as server:
        return {
            study.protocol: compared(5, study.refit, study.fit_here)
            for study in model_studies(server)
        }


class ModelStudy:
    def __init__(self, server, protocol, register, records, settings=None):
        self.protocol, self.data, self.records = protocol, server.data, records
        self.id = server.client.create_study(protocol, protocol, settings or {"seed": 1}, register)
        self.client = server.client
        self.client.sync(self.id, records)
        self.wire = Wire.enrolled(server, self.id)
        self._wait()

    def _wait(self):
        """As a tablet learns of new estimates, though it would ask less often."""
        wait_until(lambda: self.wire.sync([]) and not self.wire.reply["stale"], 300)
        assert self.wire.estimates

    def refit(self):
        """Seconds from sending a correction to having the estimates that follow from it."""
        kind = "capture" if self.protocol == "traps" else "cage_check"
        old = [record for record in self.records if record["kind"] == kind][-1]
        if kind == "capture":
            change = {"tag": f"{random.getrandbits(32):X}"}
        else:
            change = {"nymphs_mobile": max(old["data"]["nymphs_mobile"] - 1, 0)}
        new = new_record(kind, old["data"] | change, old["observed_on"], supersedes=old["id"])
        self.records.append(new)
        started = time.perf_counter()
        self.wire.sync([new])
        self._wait()
        return time.perf_counter() - started

    def fit_here(self):
        with (
            closing(DataFolder(self.data)) as data_folder,
            data_folder.states.reading(self.id) as state,
        ):
            protocol, study, records = state.protocol, state.study, state.counted()
        started = time.perf_counter()
        protocol.estimate(study, records)
        return time.perf_counter() - started


def model_studies(server):
    """A trap study and a cage study of the sources' sizes, fitted once."""
    return [
        ModelStudy(server, "traps", demo.REGISTER, demo.simulate(random.Random(1)), demo.SETTINGS),
        ModelStudy(server, "cages", *cage_season()),
    ]


@contextmanager
def kept_fitting(studies):
    def refit(study):
        while not done.is_set():
            study.refit()

    done = threading.Event()
    with ThreadPoolExecutor(len(studies)) as pool:
        loops = [pool.submit(refit, study) for study in studies]
        time.sleep(0.3)
        try:
            yield
        finally:
            done.set()
    for loop in loops:
        loop.result()
