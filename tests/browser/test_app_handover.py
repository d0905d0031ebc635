import json

import pytest
import requests

from fieldtally.base.limits import MAX_BODY_BYTES
from tests.browser import indexeddb
from tests.browser.chromium import MADE_UP_HOST
from tests.browser.herd_survey import count, herd_count


@pytest.fixture
def stranded(new_tablet, network, survey):
    """A tablet on plain HTTP, where the browser has no cryptography, that cannot sync."""
    tablet = new_tablet(network.url.replace("127.0.0.1", MADE_UP_HOST))
    tablet.enrol(survey.invite(), "Équipe B")
    tablet.page.route("**/api/**", lambda route: route.abort())
    for herd in survey.herds[:2]:
        count(tablet, herd)
    return tablet


def test_carried_file_is_delivered_under_its_authors_name_and_cannot_be_forged(
    stranded, tablet, survey, network
):
    content = stranded.saved_file()
    tablet.take(content.replace(survey.herds[0].encode(), survey.herds[5].encode()))
    tablet.sees("Équipe B 2 records Refused")
    assert survey.counted() == []

    tablet.wait_until_installed()
    network.cut()
    tablet.take(content)
    tablet.sees("To deliver")
    tablet.page.reload()
    network.mend()
    tablet.sees("Delivered")
    assert [entry["author"] for entry in survey.log().values()] == ["Équipe B"] * 2

    stranded.page.unroute("**/api/**")
    stranded.home()
    stranded.sync()
    assert survey.counted() == sorted(survey.herds[:2])


def test_revoked_tablets_file_is_for_the_coordinator_alone_to_import(stranded, tablet, survey):
    survey.revoke("Équipe B")
    stranded.page.unroute("**/api/**")
    stranded.tap("Sync")
    stranded.sees("no longer accepts this tablet")
    content = stranded.saved_file()
    tablet.take(content)
    tablet.sees("Refused")
    assert survey.counted() == []

    survey.call("POST", "/handovers", json.loads(content))
    assert survey.counted() == sorted(survey.herds[:2])


def test_file_is_shared_where_the_browser_can_and_a_wrong_file_is_named_as_such(
    new_tablet, network, survey
):
    tablet = new_tablet(network.url)
    tablet.page.add_init_script(
        "navigator.canShare = () => true; navigator.share = async ({files}) => { shared = files }"
    )
    tablet.enrol(survey.invite())
    count(tablet, survey.herds[0])
    tablet.tap("Hand over")
    tablet.tap("Share the file")
    text = tablet.page.wait_for_function("() => window.shared").evaluate("([file]) => file.text()")
    file = json.loads(text)
    assert [record["data"]["herd"] for record in json.loads(file["payload"])] == survey.herds[:1]

    for content, cause in [
        (text[:-20], "or it is damaged"),
        (json.dumps(file | {"version": 3}), "a newer version of the app"),
        (json.dumps(file | {"study": "other"}), "belongs to another study"),
    ]:
        tablet.take(content.encode())
        tablet.sees(cause)
    tablet.take(text.encode("utf-16"))
    tablet.sees("Delivered")


def test_more_than_one_request_can_hold_goes_as_several_files(new_tablet, network, survey):
    tablet = new_tablet(network.url).enrol(survey.invite())
    tablet.wait_until_installed()
    tablet.page.route("**/sync", lambda route: route.abort())
    waiting = [herd_count(herd, note="<padding>") for herd in survey.herds[:1] * 4200]
    database = indexeddb.dump(tablet.page)
    text = "".join(f"{json.dumps({'type': 'saved', 'record': record})}," for record in waiting)
    database["stores"]["journal"]["rows"] = [{"study": survey.id, "number": 0, "text": text}]
    indexeddb.load(tablet.page, network.url, database, padding="é" * 2000)
    tablet.open().tap("Hand over")
    tablet.tap("Save the file")
    tablet.sees("These records need 2 files.")

    files = [tablet.download(f"Save file {number} of 2") for number in (2, 1)]
    assert max(map(len, files)) < MAX_BODY_BYTES < sum(map(len, files))
    headers = {"Authorization": f"Bearer {survey.server.token}", "Content-Type": "application/json"}
    url = f"{survey.server.url}/api/v1/studies/{survey.id}/handovers"
    replies = [requests.post(url, file, headers=headers, timeout=60).json() for file in files]
    receipts = {r["id"]: r["status"] for reply in replies for r in reply["receipts"]}
    assert receipts == {record["id"]: "accepted" for record in waiting}
