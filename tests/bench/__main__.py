"""`make bench`, or `make bench ONLY="batches crowd"`. docs/performance.md explains the figures."""

import os
import platform
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.bench import (
    bulk,
    cage_coverage,
    cage_models,
    export,
    fits,
    loggers,
    one_record,
    open_models,
    programme,
    sync,
    tablet,
    trap_coverage,
    traps,
)

BENCHMARKS = {
    "batches": (sync.batches, "200 records against sqlite-utils alone: at most 5 times"),
    "one": (one_record.against_bare_flask, "One record against bare Flask: at most 3 times"),
    "zone": (one_record.in_a_large_zone, "200,000 herds against 10,000: at most 1.5 times"),
    "growth": (sync.ten_times_the_records, "With 10 times the records: at most 1.5 times"),
    "million": (sync.million_in_the_database, "With 1,000,000 in the database: at most 1.5 times"),
    "fitting": (fits.while_fitting, "While models are fitted, 95th percentile: at most 3 times"),
    "crowd": (fits.crowd, "200 tablets at once: none lost or failed, under 500 MB"),
    "estimates": (fits.fresh_estimates, "Sync to fresh estimates: traps 1 s, cages 20 s"),
    "restart": (sync.first_sync_after_a_restart, "A large study's first sync after a restart"),
    "programme": (programme.measure, "20 records to each of 100 zones in turn, against one zone"),
    "zones": (programme.beyond_the_cache, "Overview and empty syncs: no cliff; 100 zones in 1 s"),
    "import": (bulk.beside_a_large_job, "Another study's sync during a large job: at most 0.5 s"),
    "exclusions": (bulk.exclusions, "500 that stop a survey, against 500 that do not"),
    "rivals": (bulk.rivals, "The queue with 1,200 rival corrections: weighs for 1.5 s at most"),
    "export": (export.measure, "Exports against reading the log: flat memory"),
    "bytes": (sync.bytes_on_the_wire, "Bodies, both ways: under 4 kB and 1 kB"),
    "tablet": (tablet.measure, "Tablet, against an empty one: opens in 1 s, saves in 100 ms"),
    "open": (open_models.measure, "32 open models: dippers 0.5 s, 5,000 by 12 in 2 s"),
    "trap-sync": (traps.capture_sync, "A capture, against one that bears on no advice"),
    "density": (traps.density_speed, "Against secr's recorded time: at least 5 times faster"),
    "trap-coverage": (trap_coverage.measure, "At the stop: 85%; when precise, 93%"),
    "trend-coverage": (traps.trend_coverage, "95% intervals of the yearly change"),
    "density-coverage": (traps.density_coverage, "95% intervals of density"),
    "cages": (cage_models.measure, "analyse cages against 3,000 likelihoods: at most 1 time"),
    "cage-coverage": (cage_coverage.measure, "95% intervals: 90%; with site effects, 80% and 85%"),
    "loggers": (loggers.measure, "100,000 readings against csv and strptime"),
}
ON_REQUEST = {"crowd", "million", *(name for name in BENCHMARKS if name.endswith("-coverage"))}
"""Each takes minutes."""


def show(figures, label=""):
    plain = {name: value for name, value in figures.items() if not isinstance(value, dict)}
    if plain:
        print(
            f"  {label}" + ", ".join(f"{name} {value}" for name, value in plain.items()), flush=True
        )
    for name, inner in figures.items():
        if name not in plain:
            show(inner, f"{name}: ")


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in sys.argv[1:] or [name for name in BENCHMARKS if name not in ON_REQUEST]:
        measure, target = BENCHMARKS[name]
        print(f"{name}. {target}", flush=True)
        show(measure())
