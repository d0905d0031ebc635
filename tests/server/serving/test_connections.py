import socket
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from fieldtally.serving.server import free_address
from fieldtally_core.records.problems import InputError
from tests.running import wait_until
from tests.survey import Survey, count

KEEP_ALIVE_TIMER = 2


def stall(stack, survey, sent):
    connection = socket.create_connection(("127.0.0.1", survey.server.port), timeout=60)
    stack.enter_context(connection).sendall(sent)
    return connection


def half_a_sync(survey):
    return (
        f"POST /api/v1{survey.path}/sync HTTP/1.1\r\nHost: here\r\nContent-Length: 9000\r\n"
        f"Authorization: Bearer {survey.tablet.token}\r\n\r\n"
        '{"records": ['
    ).encode()


def test_silent_and_half_sent_connections_do_not_starve_a_tablet(survey):
    with ExitStack() as stack:
        for sent in (b"", b"POST /api/v1/enr", half_a_sync(survey)):
            for _ in range(150):
                stall(stack, survey, sent)
        assert survey.send(count("A")).receipts[0].status == "accepted"


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's table of connections")
def test_server_probes_a_quiet_connection_so_that_a_vanished_tablet_frees_it(survey):
    def timer_of(connection):
        ends = [f":{port:04X}" for port in (survey.server.port, connection.getsockname()[1])]
        for row in map(str.split, Path("/proc/net/tcp").read_text().splitlines()):
            if [row[1][-5:], row[2][-5:]] == ends:
                return [int(part, 16) for part in row[5].split(":")]
        return None

    with ExitStack() as stack:
        connection = stall(stack, survey, half_a_sync(survey))
        kind, hundredths_left = wait_until(lambda: timer_of(connection))
    assert kind == KEEP_ALIVE_TIMER
    assert hundredths_left <= 6000


def test_mistyped_host_is_named():
    with pytest.raises(InputError, match=r"127\.0\.\.1:8000"):
        free_address("127.0..1", 8000)


def test_clean_stop_leaves_one_whole_file_and_a_log_with_no_secret(server):
    survey = Survey(server)
    code = server.client.invite(survey.id)
    server.client.enrol(code, "Team B")
    survey.send(count("A"))
    survey.post(token="ftt_wrong", json={})
    server.stop()
    assert server.process.returncode == 0
    assert sorted(file.name for file in server.data.glob("*.db*")) == ["fieldtally.db"]
    log = server.log.read_text()
    assert f"POST /api/v1{survey.path}/sync: 200" in log
    assert "401 bad_token" in log
    assert not any(
        secret in log for secret in (code, server.token, survey.tablet.token, "Traceback")
    )
