"""Large jobs, and how long another study's sync waits meanwhile."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import requests

from fieldtally.client import new_record
from tests.bench.measuring import disk_mb, one_by_one, scratch, serving
from tests.bench.pages import signed_in
from tests.bench.workloads import PLAN, ZONE, fill
from tests.running import FIELDTALLY
from tests.survey import count

ROWS, HERDS, RIVALS = 100_000, 200_000, 1200


def beside_a_large_job():
    table = "herd,observed_on,animals_examined,animals_infested,observer\n" + "".join(
        f"{n % 10_000:08},{2016 + n // 10_000}-06-15,{20 + n % 30},0,Team {n % 7}\n"
        for n in range(ROWS)
    )
    register = [{"herd": f"{n:08}", "village": f"Village {n % 800}"} for n in range(HERDS)]
    zone = {"name": "Large", "protocol": "herds", "settings": PLAN, "register": register}
    zone_text = json.dumps(zone, separators=(",", ":"))
    with scratch() as folder:
        data, file = folder / "data", folder / "counts.csv"
        file.write_text(table)
        other = fill(data, "herds", 0)
        by_route, by_page, by_command = (fill(data, "herds", 0)[0] for _ in range(3))
        with serving(data) as server, signed_in(server) as browser:

            def post(path, body):
                headers = {"Authorization": f"Bearer {server.token}"}
                reply = requests.post(f"{server.url}/api/v1{path}", body, headers=headers)
                assert reply.ok, reply.text

            def upload():
                path, file = f"/studies/{by_page}", {"file": ("counts.csv", table)}
                browser.submit(f"{path}/files", f"{path}/imports", {"store": "1"}, files=file)

            def erase():
                path = f"/studies/{by_route}"
                (row,) = server.client.request("GET", f"{path}/records?limit=1")["records"]
                post(f"{path}/erasures", json.dumps({"records": [row["record"]["id"]]}))

            command = [*FIELDTALLY, "import", file, "--data", data, "--study", by_command]
            jobs = {
                "idle": lambda: time.sleep(2),
                "dry run": lambda: post(f"/studies/{by_route}/imports?dry_run=true", table),
                "import by route": lambda: post(f"/studies/{by_route}/imports", table),
                "import by page": upload,
                "import by command": lambda: subprocess.run(
                    command, check=True, capture_output=True
                ),
                "200,000 herds": lambda: post("/studies", zone_text),
                "erasure": erase,
            }
            sync = one_by_one(server, *other)
            figures = {name: _beside(job, sync) for name, job in jobs.items()}
            for study in (by_route, by_page, by_command):
                path = f"/studies/{study}/records?limit=1&after={ROWS - 1}"
                assert server.client.request("GET", path)["records"], "the import stored too few"
            figures["erasure"]["database_mb"] = disk_mb(data)
    return figures


def _beside(job, sync):
    with ThreadPoolExecutor(1) as pool:
        started, running, waits = time.perf_counter(), pool.submit(job), []
        while not running.done():
            waits.append(sync())
            time.sleep(0.02)
        running.result()
    return {
        "job_s": round(time.perf_counter() - started, 1),
        "median_ms": round(1000 * median(waits)),
        "longest_ms": round(1000 * max(waits)),
    }


def exclusions():
    """500 at once. Each brings a counted reserve into the draws, and the last stops the survey."""
    settings = {"min_herds": 2000, "max_herds": 5000, "stop_at": 2, "threshold": 0.005, "seed": 1}
    settings |= {"replacement": False}
    with scratch() as folder, serving(folder / "data") as server:
        client, times = server.client, {"stopping": [], "ordinary": []}
        for name in [*times] * 3:
            study = client.create_study(name, "herds", settings, ZONE)
            herds = list(dict.fromkeys(draw["herd"] for draw in client.draws(study)))
            counts = [count(herd, int(at < 2)) for at, herd in enumerate(herds[500:2500])]
            counts = counts if name == "stopping" else counts[:-1]
            for start in range(0, len(counts), 500):
                client.request("POST", f"/studies/{study}/sync", {"records": counts[start:][:500]})
            batch = [
                new_record("herd_exclusion", {"herd": h, "reason": "Sold"}) for h in herds[:500]
            ]
            started = time.perf_counter()
            reply = client.request("POST", f"/studies/{study}/sync", {"records": batch})
            times[name].append(time.perf_counter() - started)
            assert {receipt["status"] for receipt in reply["receipts"]} == {"accepted"}
            assert (reply["decision"]["status"] == "stop") == (name == "stopping")
    mine, ordinary = (1000 * median(column) for column in times.values())
    return {"ms": round(mine), "baseline_ms": round(ordinary), "ratio": round(mine / ordinary, 1)}


def rivals():
    """The review page, against a record with as many corrections that follow each other."""
    with scratch() as folder, serving(folder / "data") as server, signed_in(server) as browser:
        figures = {}
        for name in ("baseline_s", "s"):
            study = server.client.create_study(name, "herds", PLAN, ZONE)
            first = count(server.client.draws(study)[0]["herd"])
            edits = [first]
            for n in range(RIVALS):
                original = first if name == "s" else edits[-1]
                edits.append(count(first["data"]["herd"], n % 40, supersedes=original["id"]))
            server.client.enrol(server.client.invite(study), "Team A").sync(study, edits)
            figures[name] = browser.seconds(f"/studies/{study}/review")
    return figures
