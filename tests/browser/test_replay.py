"""The benchmarks send what the built app sends."""

import json

import pytest

from tests.bench import tablet as benchmark
from tests.bench.wire import Wire
from tests.running import wait_until


def outline(request):
    """All but what differs between two tablets, and the hints that name the browser."""
    body = json.loads(request.body or "{}")
    headers = {name for name in request.headers if not name.startswith("sec-ch-ua")}
    records = [record["kind"] for record in body.get("records", ())]
    return request.method, request.path, headers, list(body), records, body.get("copies")


@pytest.mark.parametrize("protocol", benchmark.HOMES)
def test_record_and_the_fit_that_follows_take_one_request_each(
    shared_server, network, new_tablet, protocol
):
    def fitted():
        wait_until(lambda: not client.results(study)["stale"], 120)

    def overheard(action):
        requests = []
        network.carry = lambda request: requests.append(request) or request.forward()
        action()
        network.mend()
        return [request for request in requests if request.path.startswith("/api/")]

    def save():
        tablet.save()
        wait_until(
            lambda: len(client.request("GET", f"/studies/{study}/records")["records"]) > held
        )
        tablet.home()
        tablet.wait_until_synced()

    client = shared_server.client
    study, records = benchmark.new_study(shared_server, protocol, 0, herds=1200)
    held = len(records)
    client.sync(study, records)
    fitted()
    tablet = new_tablet(network.url).enrol(client.invite(study))
    benchmark.fill_a_form(tablet, protocol)
    sent, *polls = overheard(save)
    fitted()
    polls += overheard(tablet.sync)

    wire = Wire.enrolled(shared_server, study, int(network.url.rpartition(":")[2]))
    record = sent.records[0] | {"id": "0f8c2b1e-6a55-4c0e-9d57-3d1f0b7e2a11"}
    [replayed] = overheard(lambda: wire.sync([record]))
    fitted()
    [replayed_poll] = overheard(lambda: wire.sync([]))
    wire.close()
    assert outline(replayed) == outline(sent)
    assert polls
    assert [outline(poll) for poll in polls] == [outline(replayed_poll)] * len(polls)
    assert (
        wire.estimates == client.request("GET", f"/studies/{study}/results?brief=true")["estimates"]
    )
