"""Photos, the study's own fields and erasures, from the tablet to the desk and back."""

import csv
import io
import json
import threading
import zipfile
from contextlib import closing

import pytest
import requests
from PIL import Image
from playwright.sync_api import expect

from fieldtally.access.accounts import add_account
from fieldtally.data_folder import DataFolder
from tests.attachments import FIELDS, VALUES, files_holding, from_a_camera, name_of, picture
from tests.browser import indexeddb
from tests.browser.accessibility import serious_findings
from tests.browser.desk import Coordinator
from tests.browser.herd_survey import HerdSurvey, count, herd_count, start_count
from tests.running import wait_until

SECRET = "Mme Zyxwvu"


@pytest.fixture
def survey(shared_server):
    return HerdSurvey(shared_server, herds=200, extra_fields=FIELDS)


def add_photo(tablet, content, by="Take a photo"):
    file = {"name": "warble.jpg", "mimeType": "image/jpeg", "buffer": content}
    tablet.field(by).set_input_files(file)


def stored(tablet):
    return json.dumps(indexeddb.dump(tablet.page))


def photos_on(tablet):
    return [row["sha256"] for row in indexeddb.dump(tablet.page)["stores"]["photos"]["rows"]]


def test_farm_is_found_and_counted_offline_and_the_coordinator_sees_it_all(
    new_tablet, new_page, server
):
    survey = HerdSurvey(server, herds=200)
    herd = survey.herds[7]
    farm = {"name": "Ferme des Saules", "phone": "02 61 91 00 01"}
    register = [{"herd": f"0{2200000 + number}", "village": "Séno"} for number in range(200)]
    survey.call("PATCH", "", {"register": [r | farm if r["herd"] == herd else r for r in register]})
    with closing(DataFolder(server.data)) as folder:
        add_account(folder, "Photo vet", "a long password", "coordinator")
    desk = Coordinator(new_page(), server.url).open().sign_in("Photo vet", "a long password")
    desk.open(f"/studies/{survey.id}/settings").tap("Add a field")
    desk.fill({"Label": "Tube number"})
    desk.field("Required").check()
    assert serious_findings(desk.page) == {}
    desk.tap("Save")
    desk.sees("The field is saved")

    tablet = new_tablet(server.url).enrol(survey.invite(), "Team A")
    tablet.go_offline()
    tablet.page.reload()
    tablet.fill({"Herd or village": "saules"})
    start_count(tablet, herd, 42, 1)
    expect(tablet.page.get_by_role("link", name="Call")).to_have_attribute("href", "tel:0261910001")
    add_photo(tablet, from_a_camera())
    tablet.tap("Save")
    tablet.sees("This is required")
    tablet.fill({"Tube number": "007"})
    wait_until(lambda: "007" in str(indexeddb.dump(tablet.page)["stores"]["drafts"]))
    tablet.page.reload()
    expect(tablet.page.get_by_role("img", name="Photo 1")).to_be_visible()
    assert serious_findings(tablet.page) == {}
    assert tablet.page.evaluate("document.documentElement.scrollWidth") == 360
    tablet.save()
    tablet.sees("1 record waiting, 1 photo to send")
    tablet.go_online()
    tablet.wait_until_synced()

    desk.tab("Records")
    desk.sees("Tube number 007")
    desk.page.get_by_role("link", name=herd).click()
    desk.sees("Ferme des Saules")
    shown = desk.page.get_by_role("img", name="Photo 1")
    assert shown.evaluate("(image) => image.decode().then(() => image.naturalWidth)") > 500
    assert serious_findings(desk.page) == {}
    [row] = survey.exported()
    assert (row["herd"], row["tube_number"]) == (herd, "007")
    desk.tab("Export, import")
    bundle = zipfile.ZipFile(io.BytesIO(desk.download("Download: Photos (zip)")))
    [listed] = csv.DictReader(io.StringIO(bundle.read("photos.csv").decode("utf-8-sig")))
    jpeg = bundle.read(listed["photo_file"])
    image = Image.open(io.BytesIO(jpeg))
    assert name_of(jpeg) in row["photos"]
    assert 150_000 < len(jpeg) <= 300_000
    assert image.height > image.width
    assert b"Exif" not in jpeg
    assert desk.crashes == []


def test_every_type_of_field_is_read_and_survives_a_change_and_a_correction(
    tablet, survey, network
):
    network.cut()
    start_count(tablet, survey.herds[0])
    add_photo(tablet, b"no picture", "Pick a photo")
    tablet.sees("not a picture")
    tablet.fill({"Tube number": "007", "Length (cm)": "51", "Calves": "3"})
    tablet.fill({"Turned out": "2026-04-02"})
    tablet.sees("at most 50")
    tablet.fill({"Length (cm)": "1,5"})
    for choice in ("Aubrac", "No"):
        tablet.page.get_by_role("radio", name=choice, exact=True).check()
    tablet.save()
    changed = [FIELDS[0], FIELDS[1] | {"maximum": 1}, *FIELDS[2:]]
    survey.call("PATCH", "", {"settings": {"extra_fields": changed}})
    network.mend()
    tablet.sync()
    assert [record["extra"] for record in survey.records()] == [VALUES]
    assert survey.flags() == ["extra_misfit"]

    tablet.open_record(survey.herds[0])
    tablet.tap("Correct")
    tablet.fill({"Tube number": ""})
    tablet.save()
    wait_until(lambda: len(survey.log()) == 2)
    assert survey.records()[0]["extra"] == {name: VALUES[name] for name in [*VALUES][1:]}


def test_one_photo_too_many_is_refused_and_the_form_can_still_be_saved(tablet, survey):
    start_count(tablet, survey.herds[0])
    for number in range(1, 11):
        add_photo(tablet, picture(30 + number))
        expect(tablet.page.get_by_alt_text(f"Photo {number}", exact=True)).to_be_visible()
    add_photo(tablet, picture(41))
    tablet.sees("at most 10 photos")
    tablet.fill({"Tube number": "007"})
    tablet.save()
    tablet.wait_until_synced()
    assert [len(record["photos"]) for record in survey.records()] == [10]


def test_no_decision_waits_for_a_photo_and_a_file_carries_one(tablet, survey, network, new_tablet):
    stalled, freed = threading.Event(), threading.Event()

    def carry(request):
        if request.method != "PUT":
            return request.forward()
        stalled.set()
        freed.wait(60)
        return None

    network.carry = carry
    start_count(tablet, survey.herds[0])
    add_photo(tablet, picture(21))
    tablet.save()
    assert stalled.wait(30)
    count(tablet, survey.herds[1])
    wait_until(lambda: len(survey.counted()) == 2, 20)
    freed.set()

    content, [name] = tablet.saved_file(), photos_on(tablet)
    assert json.loads(content)["version"] == 2
    carrier = new_tablet(survey.server.url).enrol(survey.invite(), "Team B")
    carrier.take(content)
    wait_until(lambda: list(survey.server.data.rglob(f"{name}.jpg")))
    assert name_of(survey.call("GET", f"/photos/{name}").content) == name


def test_erasures_reach_the_tablets_and_a_deleted_study_leaves_them(tablet, survey, new_tablet):
    start_count(tablet, survey.herds[0])
    tablet.fill({"Note": SECRET, "Tube number": SECRET, "Calves": 3})
    add_photo(tablet, picture(22))
    tablet.save()
    tablet.wait_until_synced()
    [own], content = survey.records(), tablet.saved_file()
    survey.send(pulled := herd_count(survey.herds[1], observer=SECRET))
    carrier = new_tablet(survey.server.url).enrol(survey.invite(), "Team B")
    tablet.home()
    tablet.sync()
    tablet.open_record(survey.herds[0])
    tablet.tap("Correct")
    tablet.fill({"Calves": 4})
    tablet.home()

    survey.call("POST", "/erasures", {"records": [own["id"], pulled["id"]]})
    tablet.sync()
    wait_until(lambda: SECRET not in stored(tablet))
    assert photos_on(tablet) == []
    tablet.open_record(survey.herds[0])
    tablet.sees("have been erased")
    expect(tablet.page.locator("#app")).not_to_contain_text(SECRET)
    tablet.page.reload()
    tablet.sees("Calves3")

    carrier.take(content)
    carrier.sees("File taken")
    carrier.home()
    carrier.sync()
    wait_until(lambda: SECRET not in stored(carrier) and not photos_on(carrier))
    assert files_holding(survey.server.data, SECRET) == []

    survey.call("PATCH", "", {"closed": True})
    survey.call("DELETE", "")
    tablet.page.reload()
    tablet.page.get_by_text("The study has been erased").wait_for()
    assert survey.id not in stored(tablet)


def test_deleted_study_leaves_what_the_server_never_had_as_a_file(tablet, survey, network):
    start_count(tablet, survey.herds[0])
    tablet.fill({"Tube number": SECRET})
    tablet.save()
    tablet.wait_until_synced()
    tablet.wait_until_installed()
    network.cut()
    start_count(tablet, survey.herds[1], examined=17)
    tablet.fill({"Tube number": "007"})
    add_photo(tablet, picture(23))
    tablet.save()
    [photo] = photos_on(tablet)
    survey.call("PATCH", "", {"closed": True})
    survey.call("DELETE", "")

    network.mend()
    kept = "“Simulated zone” has been erased. This tablet had not sent 1 record"
    for _ in range(2):
        tablet.page.reload()
        tablet.sees(kept)
    assert serious_findings(tablet.page) == {}
    assert not [text for text in (SECRET, survey.herds[0], "Plouha") if text in stored(tablet)]

    other = HerdSurvey(survey.server, herds=200, extra_fields=FIELDS)
    requests.post(
        f"{other.server.url}/api/v1/studies/{other.id}/imports?ignore_seal=true",
        tablet.download("Save the file"),
        headers={"Authorization": f"Bearer {other.server.token}"},
        timeout=60,
    ).raise_for_status()
    assert other.values("animals_examined") == [17]
    assert name_of(other.call("GET", f"/photos/{photo}").content) == photo

    tablet.page.on("dialog", lambda dialog: dialog.accept())
    tablet.tap("Erase from this tablet")
    expect(tablet.page.locator("main")).not_to_contain_text(kept)
    assert survey.id not in stored(tablet)


def test_photos_go_with_a_count_that_could_not_be_made(new_tablet, shared_server):
    survey = HerdSurvey(shared_server, herds=200)
    tablet = new_tablet(shared_server.url).enrol(survey.invite())
    start_count(tablet, survey.herds[0])
    add_photo(tablet, from_a_camera())
    expect(tablet.page.locator(".photos img")).to_have_count(1)
    assert len(photos_on(tablet)) == 1
    tablet.tap("I could not examine this herd")
    tablet.page.get_by_text("Owner absent").click()
    tablet.save()
    assert photos_on(tablet) == []
