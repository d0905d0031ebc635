"""A preview refuses what saving would."""

import pytest

from tests.desk import words
from tests.server.web.test_setup import file
from tests.survey import count


@pytest.mark.parametrize(
    ("protocol", "register", "settings"),
    [
        ("herds", "herd\n02215031\nFR02215031\n", {"settings.sensitivity": "48%"}),
        ("sentinel", "herd\nH1\nH2\nH1\n", {}),
        ("cages", "site\nNorth\nNorth\n", {}),
        ("traps", "trap,x,y\nA1,0,0\na 1,0,50\n", {}),
        ("traps", "trap,x,y\nA1,0,0\nA2,0,50\n", {"settings.part": "Z9"}),
    ],
)
def test_preview_gives_the_refusal_that_creating_the_study_gives(
    desk, protocol, register, settings
):
    send, sent = desk.form(f"/new/{protocol}"), lambda: file(register.encode()) | settings
    shown = words(send(sent(), to=f"/registers/{protocol}/preview"))
    refusal = send(sent() | {"name": "Twice"})
    assert refusal.status_code == 422
    assert "rows read" not in shown
    assert shown.rpartition(": ")[2] in words(refusal)


def test_preview_of_a_running_study_refuses_other_herds(desk, zone):
    zone.send(count(zone.herds[0]))
    send = desk.form(f"{zone.path}/settings")
    shown = words(send(file(b"herd\nA\nB\n"), to=f"{zone.path}/register/preview"))
    assert shown in words(send(file(b"herd\nA\nB\n")))
    assert "register" in shown


def test_preview_says_that_a_first_row_was_kept_as_data(desk):
    sent = file(b"H01,Plouha\nH02,Seno\n") | {"options.column": "herd=1\nvillage=2"}
    shown = words(desk.form("/new/herds")(sent, to="/registers/herds/preview"))
    assert shown.startswith("2 rows read. The table has no header")
