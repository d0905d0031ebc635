import io
import re

import pytest

from fieldtally.studies.photos import store_photo
from fieldtally.studies.setup import change_study
from tests.attachments import FIELDS, VALUES, files_holding, name_of, picture
from tests.desk import COORDINATOR, Desk, Zone, words
from tests.survey import REGISTER, count

JPEG = picture()


@pytest.fixture
def zone(data_folder):
    return Zone(data_folder, extra_fields=FIELDS)


def set_fields(zone, fields):
    change_study(zone.data_folder, COORDINATOR, zone.id, {"settings": {"extra_fields": fields}})


def test_fields_are_added_changed_and_removed_on_the_pages(data_folder):
    zone, desk = Zone(data_folder), Desk(data_folder, language="fr")
    new, settings = f"{zone.path}/fields", f"{zone.path}/settings"
    desk.submit(new, {"label": "Poids à jeun", "type": "number", "minimum": "0,5"})
    desk.submit(new, {"label": "Race", "type": "choice", "choices": "Salers\r\n\r\nAubrac"})
    refused = desk.submit(new, {"label": "Jour", "type": "date", "maximum": "demain"}, status=422)
    assert "2026-06-15" in refused
    desk.submit(desk.link(settings, "Poids à jeun"), {"label": "Poids", "required": "yes"})
    desk.submit(settings, {"name": "Renamed"})
    assert zone.state.study.settings["extra_fields"] == [
        {"name": "poids_a_jeun", "label": "Poids", "type": "number", "kind": "herd_count"}
        | {"minimum": 0.5, "required": True},
        {"name": "race", "label": "Race", "type": "choice", "kind": "herd_count"}
        | {"choices": ["Salers", "Aubrac"]},
    ]
    desk.submit(desk.link(settings, "Race"), {"remove": "yes"})
    assert len(zone.state.study.settings["extra_fields"]) == 1


def test_value_that_no_longer_fits_is_flagged_and_older_records_are_left_alone(zone, desk):
    zone.send(count(zone.herds[0], extra={"tube": "1"}))
    set_fields(zone, [FIELDS[1] | {"maximum": 1, "required": True}])
    queued = [count(zone.herds[1], extra={"length": 1.5, "tube": "2"}), count(zone.herds[2])]
    zone.send(*queued)
    assert len(zone.state.ledger.counting) == 3
    queue = desk.read(f"{zone.path}/review")
    assert zone.herds[0] not in queue
    for warning in (
        "“Length (cm)” does not fit",
        "“tube” is not among",
        "“Length (cm)” is required",
    ):
        assert queue.count(warning) == 1


def test_correction_by_release_1_keeps_them_and_one_at_the_desk_changes_them(zone, desk):
    store_photo(zone.data_folder, zone.id, name_of(JPEG), JPEG)
    first = count(zone.herds[0], extra=VALUES, photos=[name_of(JPEG), "0" * 64])
    second = zone.send(count(zone.herds[0], 1, supersedes=first["id"]), first)
    page = desk.get(f"{zone.path}/records/{second['id']}")
    assert "Tube number 007 Length (cm) 1.5 Calves 3 Breed Aubrac Treated No" in words(page)
    assert "Photo 2 has not arrived" in words(page)
    assert desk.get(re.search('<img src="([^"]*photos[^"]*)"', page.text)[1]).data == JPEG
    assert zone.herds[0] in desk.read(f"{zone.path}/records?words=aubrac")

    set_fields(zone, [FIELDS[0], FIELDS[1] | {"maximum": 1}, *FIELDS[2:5]])
    form, why = f"{zone.path}/records/{second['id']}/correct", {"reason": "Phoned"}
    assert "Nothing" in desk.submit(form, why, status=422)
    assert "whole number" in desk.submit(form, why | {"extra.calves": "2.5"}, status=422)
    changes = {"extra.tube": "", "extra.calves": "4", "removed_photo": "0" * 64}
    added = (io.BytesIO(picture(1, format_="PNG")), "warble.png")
    assert "Calves 3 → 4" in desk.submit(form, why | changes | {"photos": added})
    [latest] = zone.state.counted()
    assert latest.extra == {name: VALUES[name] for name in VALUES if name != "tube"} | {"calves": 4}
    assert latest.photos[0] == name_of(JPEG)
    assert desk.get(f"{zone.path}/photos/{latest.photos[1]}").mimetype == "image/jpeg"


def test_refused_record_of_any_shape_can_be_shown_and_mended(zone, desk):
    zone.send(count(zone.herds[0], extra={"tube": ["<b>"], "treated": {}}, photos=[{}, "../x"]))
    [key] = zone.state.refused
    for address in ("review", "records", f"records/{key}", f"records/{key}/correct"):
        assert "<b><b>" not in desk.get(f"{zone.path}/{address}").text
    desk.submit(f"{zone.path}/records/{key}/correct", {"reason": "Mended"})
    assert len(zone.state.counted()) == 1


def test_record_farm_and_study_are_erased_on_the_pages(zone, desk):
    herd, data = zone.herds[0], zone.data_folder.path
    register = [row | {"name": "Zyxwvu"} if row["herd"] == herd else row for row in REGISTER[:400]]
    change_study(zone.data_folder, COORDINATOR, zone.id, {"register": register})
    zone.send(count(herd, note="Zyxwvu"), other := count(zone.herds[1], note="Qwertz"))
    assert "Zyxwvu" in desk.read(f"{zone.path}/records")

    page = desk.submit(f"{zone.path}/records/{other['id']}", action="/erase")
    assert "Personal parts erased" in page
    erasures = f"{zone.path}/erasures"
    assert "not in the register" in desk.submit(erasures, {"row": "x"}, status=404)
    assert f"Herd {herd}: details" in desk.submit(erasures, {"row": herd, "records": "yes"})
    assert files_holding(data, "Zyxwvu", "Qwertz") == []
    assert "Zyxwvu" not in desk.read(f"{zone.path}/records") + desk.read(f"{zone.path}/settings")

    change_study(zone.data_folder, COORDINATOR, zone.id, {"closed": True})
    assert "Nothing was erased" in desk.submit(erasures, {"name": "?"}, "/delete", status=422)
    assert f"Erased studies {zone.id}" in desk.submit(erasures, {"name": "Zone"}, "/delete")
    assert "erased" in words(desk.get(zone.path, 404))


def test_erasing_a_farm_reaches_its_records_however_its_number_was_spelt(zone, desk):
    herd = zone.herds[0]
    zone.send(count(f"FR{herd}", note="Zyxwvu"), count(f"FR{herd}", 99, note="Qwertz"))
    assert zone.state.decision["n"] == 1
    desk.submit(f"{zone.path}/erasures", {"row": herd, "records": "yes"})
    assert files_holding(zone.data_folder.path, "Zyxwvu", "Qwertz") == []
