"""What the server's benchmarks share."""

import re
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import mean, median

from tests.bench.wire import Wire
from tests.bench.workloads import take
from tests.running import RunningServer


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
    means = [mean(column) for column in zip(*times, strict=True)]
    return {
        "ms": round(mine, 2),
        "baseline_ms": round(theirs, 2),
        "ratio": round(mine / theirs, 2),
        "ratio_of_means": round(means[0] / means[1], 2),
    }


def one_by_one(server, study, records, app=Wire):
    wire = app.enrolled(server, study)
    return lambda: wire.sync(take(records, 1))


def disk_mb(data):
    return sum(file.stat().st_size for file in data.iterdir()) // 10**6


def memory_mb(server, measure="Rss"):
    """Summed over the server's processes. `Pss` counts a shared library once. Linux only."""
    total, family = 0, [server.process.pid]
    parents = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = file.read_text().rpartition(")")[2].split()
            parents.setdefault(int(fields[1]), []).append(int(file.parent.name))
    for pid in family:
        family += parents.get(pid, [])
        sizes = Path(f"/proc/{pid}/smaps_rollup").read_text()
        total += int(re.search(rf"^{measure}: *(\d+)", sizes, re.MULTILINE)[1]) * 1024
    return total // 10**6
