import io

import pytest
from openpyxl import Workbook

from fieldtally.access import enrolment
from fieldtally_core.records.fields import load
from fieldtally_core.registry import PROTOCOL_NAMES, protocol_named
from tests.desk import Desk, words
from tests.survey import count

HERDS = "Cheptel;Commune;Race\n007;Séno;Pie\n008;Plouha;Pie\n".encode("cp1252")
JUNE = {"settings.sensitivity": "48%"}


def file(content):
    return {"file": (io.BytesIO(content), "register.csv")}


def latest_study(data_folder):
    with data_folder.states.reading(list(data_folder.store.log.studies())[-1]) as state:
        return state.study


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("name", PROTOCOL_NAMES)
def test_the_untouched_form_and_the_example_file_make_a_study_with_the_defaults(
    data_folder, name, language
):
    desk = Desk(data_folder, language=language)
    example, is_survey = desk.get(f"/registers/{name}/example.csv").data, name == "herds"

    desk.submit(f"/new/{name}", {"name": "Trial", **file(example), **(JUNE if is_survey else {})})

    study = latest_study(data_folder)
    proposed = {"sensitivity": 0.48, "stop_when": "settled", "replacement": False}
    assert study.settings == load(
        protocol_named(name).settings_schema,
        {"seed": study.settings["seed"], **(proposed if is_survey else {})},
    )
    assert len(study.register) == example.count(b"\n") - 1 > 0
    for page in ("", "/review", "/records", "/tablets", "/files", "/settings"):
        desk.get(f"/studies/{study.id}{page}")
    desk.submit(f"/studies/{study.id}/settings")
    assert latest_study(data_folder) == study


@pytest.mark.parametrize("typed", ["0,025", "0.025", "2,5 %", "2.5%"])
def test_a_share_is_read_with_either_mark_or_as_a_percentage(data_folder, desk, typed):
    desk.submit("/new/herds", {"name": "Zone", "settings.threshold": typed, **JUNE, **file(HERDS)})
    assert latest_study(data_folder).settings["threshold"] == 0.025


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"settings.threshold": "5"}, "Prevalence threshold For a percentage, add the sign: 5%."),
        ({"settings.min_herds": "2000"}, "Minimum number of herds The minimum number of herds"),
        ({"settings.batch": "many"}, "at the rule This must be a number."),
        ({"settings.alpha": "80%"}, "wrong verdict This must be at most 50%."),
        ({"name": " ", "settings.batch": "0"}, "at the rule This must be at least 1."),
        ({"settings.sensitivity": ""}, "Sensitivity of a count This is required."),
        ({"name": " "}, "Name of the study This is required."),
        ({"rows": ""}, "The register has no herd."),
        ({"rows": "herd\n1\n1"}, "Herd 1 is in the register twice"),
        ({"rows": "colour\nred"}, "The register cannot be used. The column herd is missing."),
    ],
)
def test_a_refused_form_says_why_beside_the_field(data_folder, desk, changes, message):
    form = {"name": "Zone", "rows": "herd\n1"} | JUNE | changes
    assert message in desk.submit("/new/herds", form, status=422)
    assert data_folder.store.log.studies() == {}


def test_the_preview_shows_the_rows_as_read_with_their_other_columns(desk):
    shown = words(desk.form("/new/herds")(file(HERDS), to="/registers/herds/preview"))
    assert shown == "2 rows read. Herd Village Race 007 Séno Pie 008 Plouha Pie"


def test_the_preview_names_a_workbooks_bad_rows(desk):
    workbook, content = Workbook(), io.BytesIO()
    for row in (["Herd", "Village"], ["007", "Séno"], [None, "Plouha"]):
        workbook.active.append(row)
    workbook.save(content)
    shown = words(desk.form("/new/herds")(file(content.getvalue()), to="/registers/herds/preview"))
    assert shown.startswith("Row 3, Herd: This is required.")


def test_the_first_record_locks_the_plan_but_not_the_name(desk, zone):
    opened_before = desk.form(f"{zone.path}/settings")
    zone.send(count(zone.herds[0]))

    assert opened_before({"settings.stop_at": "3"}).status_code == 409
    assert "settings.stop_at" not in desk.form(f"{zone.path}/settings").fields
    desk.submit(f"{zone.path}/settings", {"name": "North", "settings.approved_only": "yes"})

    study = zone.state.study
    assert (study.name, study.settings["stop_at"], study.settings["approved_only"]) == (
        "North",
        2,
        True,
    )


def test_a_study_closes_and_reopens(desk, zone):
    desk.submit(f"{zone.path}/settings", action="/close")
    assert "Closed studies Herd survey Zone" in desk.read("/")
    desk.submit(f"{zone.path}/settings", action="/reopen")
    assert not zone.state.study.closed


def test_the_cheapest_plan_carries_over_to_a_new_study(desk):
    # With no infested herd, 59 is the least n for which 0.95^n is under 5%.
    designer = "/plans?low=0&high=20%25"
    fields = desk.form(desk.link(designer, "Use this plan")).fields
    assert (fields["settings.max_herds"], fields["settings.threshold"]) == ("59", "5%")
    assert fields["settings.sensitivity"] == ""
    assert desk.get(desk.link(designer, "PNG")).data.startswith(b"\x89PNG")


def test_an_impossible_aim_is_refused_with_the_reason(desk):
    assert "must be under the threshold" in words(desk.get("/plans?low=0.5", 422))


def test_a_sentinel_studys_sensitivity_carries_over_to_the_designer(data_folder, desk):
    desk.submit("/new/sentinel", {"name": "Sentinels", "rows": "herd\nA\nB\nC\nD"})
    path = f"/studies/{latest_study(data_folder).id}"
    infested_in = {"A": 5, "B": 5, "C": 5, "D": 7}
    table = "herd,observed_on,animals_examined,animals_infested\n" + "".join(
        f"{herd},2026-0{month}-15,30,{int(month == found)}\n"
        for herd, found in infested_in.items()
        for month in range(4, 8)
    )
    desk.submit(f"{path}/files", {"store": "yes", **file(table.encode())}, "/imports")

    designer = desk.link(path, "Plan with this sensitivity")

    assert desk.form(designer, "#design").fields["sensitivity"] == "75%"
    assert "Plan with its lower end, 12%" in desk.read(path)


def test_a_tablet_is_invited_given_villages_and_revoked(data_folder, desk, zone):
    code = desk.submit(f"{zone.path}/tablets", action="/invite").split("type this code: ")[1][:9]
    tablet = enrolment.enrol(data_folder, code, "Team A", "")["tablet_id"]
    data_folder.store.tablets.note_sync(tablet, "2026-06-15T09:00:00+00:00", -3 * 3600)

    page = desk.submit(f"{zone.path}/tablets", {"area": ["Village 1"]}, "/areas")

    assert "15 Jun 2026, 09:00 UTC Records sent 0 Clock 3 hours slow Villages Village 1" in page
    listed = desk.read(f"{zone.path}/visits?of=tablet:{tablet}")
    assert [herd for herd in zone.herds[:12] if herd in listed] == [
        herd for herd in zone.herds[:12] if int(herd) % 3 == 1
    ]
    desk.submit(f"{zone.path}/tablets", action="/revoke")
    assert data_folder.store.tablets.get(tablet).revoked_at


def test_a_pasted_register_may_be_as_large_as_a_file(desk):
    rows = "herd,village\n007,Séno" + " " * 5 * 2**20
    sent = {"file": (io.BytesIO(), ""), "rows": rows}
    shown = words(desk.form("/new/herds")(sent, to="/registers/herds/preview"))
    assert shown.startswith("1 row read.")
