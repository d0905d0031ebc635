from datetime import timedelta

import pytest

from fieldtally.access.clocks import server_clock_error
from fieldtally.base import clock

DAY = 86_400


def hear(zone, errors, ago=timedelta()):
    tablets = zone.data_folder.store.tablets
    for number, error in enumerate(errors):
        tablets.add(f"t{number}", zone.id, f"Team {number}")
        tablets.note_sync(f"t{number}", clock.now(-ago), error)


@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ([9 * DAY], None),
        ([9 * DAY, 9 * DAY + 40], -9 * DAY),
        ([-9 * DAY, -9 * DAY, 3], 9 * DAY),
        ([9 * DAY, -400 * DAY], None),
        ([9 * DAY, 9 * DAY, 0, 1, 2], None),
        ([30, 40, None], None),
    ],
)
def test_server_is_doubted_when_most_tablets_agree_against_it(zone, errors, expected):
    hear(zone, errors)
    assert server_clock_error(zone.data_folder) == expected


def test_pages_tell_the_coordinator_while_the_evidence_is_recent(zone, desk):
    hear(zone, [9 * DAY, 9 * DAY])
    for page in ("/", f"{zone.path}/tablets"):
        assert "The server’s clock seems to be 9 days slow." in desk.read(page)
    hear(zone, [9 * DAY, 9 * DAY], ago=timedelta(9))
    assert "server’s clock" not in desk.read("/")
