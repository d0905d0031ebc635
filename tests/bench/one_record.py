"""One record, and all that the app then fetches."""

from tests.bench import workloads
from tests.bench.bare_flask import bare_server
from tests.bench.fits import ModelStudy
from tests.bench.measuring import compared, one_by_one, scratch, serving
from tests.bench.wire import Connection, Release1Wire, Wire
from tests.bench.workloads import farms, fill, take
from tests.running import wait_until
from tests.survey import count

VISITS = 190
"""Nearly as many as settle the verdict, so that two such runs fall on either side of it."""


def against_bare_flask():
    with scratch() as folder, bare_server(folder) as port:
        bare, survey = Connection(port), fill(folder / "data", "herds", 0, farms(10_000))

        def commit():
            before = bare.seconds
            bare.request("/", {"records": [count("A")]})
            return bare.seconds - before

        def timed(wire, rounds, sync):
            before = wire.requests
            figures = compared(rounds, sync, commit)
            return figures | {"requests": round((wire.requests - before) / rounds, 2)}

        def in_a_stream(wire, records, rounds):
            return timed(wire, rounds, lambda: wire.sync(take(records, 1)))

        with serving(folder / "data") as server:
            wire, figures = Wire.enrolled(server, survey[0]), {}
            for stage in ("under way", "settled"):
                figures[f"herds, {stage}"] = in_a_stream(wire, survey[1], VISITS)
            assert wire.reply["decision"]["settled"]
            for name, (study, records) in _model_studies(server):
                figures[name] = in_a_stream(study.wire, records, 200)
                figures[f"{name}, and the poll after its fit"] = timed(
                    study.wire, 5, lambda study=study, more=records: _with_its_poll(study, more)
                )
    return figures


def _model_studies(server):
    for name, rounds in (("traps", True), ("traps with no rounds", False)):
        records = workloads.captures(rounds=rounds)
        seven_sessions = take(records, 7 * 5 * (40 + rounds))
        yield name, (ModelStudy(server, "traps", [], seven_sessions), records)
    yield "cages", (ModelStudy(server, "cages", *workloads.cage_season()), workloads.cage_checks())


def _with_its_poll(study, records):
    """While the estimates are stale, the app asks again after 1.5 to 3 s."""
    seconds = study.wire.sync(take(records, 1))
    results = f"/studies/{study.id}/results?brief=true"
    wait_until(lambda: not study.client.request("GET", results)["stale"], 300)
    return seconds + study.wire.sync([])


def in_a_large_zone():
    """200,000 herds against 10,000. Each app takes a survey of its own past its verdict."""
    figures = {}
    for name, app in (("today's app", Wire), ("release 1's app", Release1Wire)):
        with scratch() as folder:
            studies = [fill(folder / "data", "herds", 0, farms(size)) for size in (200_000, 10_000)]
            with serving(folder / "data") as server:
                large, small = (one_by_one(server, *study, app) for study in studies)
                for stage in ("under way", "settled"):
                    figures[f"{name}, {stage}"] = compared(VISITS, large, small)
    return figures
