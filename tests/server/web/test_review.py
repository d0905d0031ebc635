import io
import random
import re

import pytest

from fieldtally.client import new_record
from fieldtally.studies.setup import change_study, create_study
from fieldtally.sync import intake
from tests.desk import COORDINATOR, TEAM_A, Desk, words
from tests.survey import count

MARKUP = '<img src=x onerror="alert(1)">'


def page_of(zone, record):
    return f"{zone.path}/records/{record['id']}"


def counted(zone):
    return [record.data for record in zone.state.counted()]


def test_rejecting_needs_a_reason_reruns_the_decision_and_can_be_undone(desk, zone):
    page = page_of(zone, zone.visit("PAPAA")[2])
    assert "If it were rejected Continue" in desk.read(page)
    assert "Give a reason." in desk.submit(page, {"action": "reject"}, "/reviews", status=422)

    rejected = desk.submit(page, {"action": "reject", "reason": "Wrong farm"}, "/reviews")
    assert "Record rejected. The decision is now: “Continue" in rejected
    assert "The coordinator Wrong farm The decision changed" in rejected

    desk.submit(page, {"action": "clear"}, "/reviews")
    assert zone.state.decision["status"] == "stop"


def test_the_second_of_two_coordinators_is_told_and_overwrites_nothing(desk, zone):
    record = zone.send(count(zone.herds[0]))
    review, correction = (
        desk.form(page_of(zone, record), "/reviews"),
        desk.form(f"{page_of(zone, record)}/correct"),
    )
    desk.submit(
        f"{page_of(zone, record)}/correct", {"data.animals_infested": "2", "reason": "Slip"}
    )

    late = [
        review({"action": "reject", "reason": "No"}),
        correction({"data.animals_infested": "3", "reason": "Slip"}),
    ]

    assert [reply.status_code for reply in late] == [409, 409]
    assert all("changed since you opened" in words(reply) for reply in late)
    assert [data["animals_infested"] for data in counted(zone)] == [2]


def test_a_refused_review_shows_what_the_other_did_and_keeps_the_reason(desk, zone):
    page = page_of(zone, zone.send(count(zone.herds[0])))
    late = desk.form(page, "/reviews")
    desk.submit(page, {"action": "query", "reason": "Which farm?"}, "/reviews")

    refused = late({"action": "reject", "reason": "Wrong farm"})

    assert refused.status_code == 409
    assert "Which farm?" in words(refused)
    assert desk.form_in(refused, "/reviews")({"action": "reject"}).request.path == page
    (reviews,) = zone.state.reviews.values()
    assert [review.reason for review in reviews] == ["Which farm?", "Wrong farm"]


def test_a_refused_bulk_review_can_go_on_without_the_records_in_the_way(desk, zone):
    changed, sound = (zone.send(count(f"stranger {number}")) for number in range(2))
    zone.send(count("refused", 99))
    queue = f"{zone.path}/review"
    seen = re.findall('form="bulk" name="seen" value="([^"]*)"', desk.get(queue).text)
    desk.submit(page_of(zone, changed), {"action": "approve"}, "/reviews")

    refused = desk.form(queue, "/reviews")(
        {"action": "query", "reason": "Whose?", "seen": seen, "next": queue}
    )

    ticked = re.findall('name="seen" value="([^"]*)" data-tick checked', refused.text)
    done = desk.form_in(refused, "/reviews")({"action": "query", "seen": ticked})
    assert done.request.path == queue
    assert {key: reviews[-1].reason for key, reviews in zone.state.reviews.items()} == {
        changed["id"]: "",
        sound["id"]: "Whose?",
    }


def test_every_mistake_in_a_correction_is_named_at_once(desk, zone):
    form = f"{page_of(zone, zone.send(count(zone.herds[0])))}/correct"
    slips = {"data.animals_examined": "x", "data.animals_infested": "-1", "reason": " "}
    page = desk.submit(form, slips, status=422)
    assert "examined This must be a number. Animals infested This must be at least 0." in page
    assert "Reason for the change This is required." in page


def test_sheets_are_typed_in_one_after_another_until_one_is_flagged(desk, zone):
    sheet = {"data.animals_examined": "30", "data.animals_infested": "0", "another": "yes"}
    day = {"observed_on": "2026-06-15", "observer": "Zoé"}
    form = f"{zone.path}/new/herd_count"
    assert f'<option value="{zone.herds[0]}">' in desk.get(form).text

    saved = desk.form(form)(sheet | day | {"data.herd": zone.herds[0]})

    assert "This date is far from the day of entry" in words(saved)
    following = desk.form_in(saved, form)
    assert following.fields.items() >= (day | {"data.herd": ""}).items()
    assert "is not in the register" in words(following(sheet | {"data.herd": "mistyped"}))
    assert len(counted(zone)) == 2


def test_a_logger_file_is_attached_at_the_desk(data_folder, desk):
    study_id = create_study(data_folder, COORDINATOR, "Cages", "cages", {}, [{"site": "T"}])
    form = desk.link(f"/studies/{study_id}/records", "Logger file")

    def attach(content, status):
        upload = {"data.site": "T", "data.content": (io.BytesIO(content), "june.csv")}
        return desk.submit(form, upload, status=status)

    assert "The file This is required." in desk.submit(form, {"data.site": "T"}, status=422)
    assert "The file is too large" in attach(random.Random(1).randbytes(1_600_000), 422)
    readings = "".join(f"2026-06-15;{hour}:00;13,1\n" for hour in range(10, 20))
    page = attach(f"date;time;temperature\n{readings}".encode(), 200)
    assert "Counts Approved" in page
    assert "File name june.csv" in page


def test_a_correction_keeps_what_was_not_changed_and_shows_what_was(desk, zone):
    place = {"latitude": 48.5, "longitude": -2.75}
    record = zone.send(count(zone.herds[0], location=place, observer="Team A", note="Two\nlines"))
    form = f"{page_of(zone, record)}/correct"
    slip = {"data.animals_infested": "41", "reason": "Slip"}
    assert "Animals infested More animals are infested" in desk.submit(form, slip, status=422)

    page = desk.submit(form, slip | {"data.animals_infested": "4"})

    assert "Animals infested 0 → 4 Approved" in page
    (now,) = zone.state.counted()
    assert (now.location, now.observer, now.note, now.observed_on) == (
        place,
        "Team A",
        "Two\nlines",
        "2026-06-15",
    )


def test_ticked_records_are_reviewed_together_or_not_at_all(desk, zone):
    zone.send(*(count(f"stranger {number}") for number in range(3)), count("refused", 99))
    queue = f"{zone.path}/review"
    refused, *flagged = re.findall('form="bulk" name="seen" value="([^"]*)"', desk.get(queue).text)
    send = desk.form(f"{zone.path}/records", "/reviews")

    assert send({"action": "approve", "seen": [*flagged, refused]}).status_code == 422
    assert not zone.state.reviews
    assert "3 records approved." in words(send({"action": "approve", "seen": flagged}))
    send({"action": "reject", "reason": "A test", "seen": refused})
    assert "Nothing to review" in desk.read(queue)


def test_a_refused_record_is_mended_from_the_queue(desk, zone):
    zone.send(count(zone.herds[0], 41))
    form = desk.link(f"{zone.path}/review", "Mend")
    assert "More animals are infested" in desk.read(form)
    assert "Nothing to review" in desk.submit(
        form, {"data.animals_infested": "1", "reason": "Slip"}
    )
    assert counted(zone) == [{"herd": zone.herds[0], "animals_examined": 40, "animals_infested": 1}]


def test_what_came_after_the_closing_is_accepted_from_the_queue_once_reopened(
    data_folder, desk, zone
):
    change_study(data_folder, COORDINATOR, zone.id, {"closed": True})
    zone.send(count(zone.herds[0]), count(zone.herds[1], 99))
    queue = f"{zone.path}/review"
    assert "Reopen it to take" in desk.read(queue)
    assert not re.search("Mend|Accept it", desk.read(queue))

    change_study(data_folder, COORDINATOR, zone.id, {"closed": False})

    assert desk.read(queue).count("Accept it as sent") == 1
    assert "Record accepted." in desk.submit(queue, action="/accept")
    assert [data["herd"] for data in counted(zone)] == zone.herds[:1]


def test_a_herd_is_excluded_from_the_record_in_hand_and_the_exclusion_withdrawn(desk, zone):
    zone.visit("PA.AAP")
    zone.send(new_record("herd_unexamined", {"herd": zone.herds[2], "reason": "no_cattle"}))

    done = desk.form(desk.link(f"{zone.path}/review", "Exclude a herd"))()

    assert {"herd": zone.herds[2], "reason": "No cattle"} in counted(zone)
    assert zone.state.decision["status"] == "stop"
    page = done.request.path
    desk.form(page, "/reviews")({"reason": "Cattle after all"}, to=f"{page}/withdraw")
    assert zone.state.reopened
    assert "Withdrawn" in desk.read(page)


def test_two_tags_are_merged_from_the_flag_that_suspects_them(data_folder, desk):
    study_id = create_study(data_folder, COORDINATOR, "Grid", "traps", {}, [])
    tags = ["0006B8F2A1", "0006B8F2A1", "0006B8F2A7"]
    captures = [
        new_record(
            "capture",
            {"trap": "A1", "tag": tag, "marking": "recaptured" if night else "new"},
            f"2026-06-1{night}",
            recorded_at=f"2026-06-1{night}T09:00:00Z",
        )
        for night, tag in enumerate(tags)
    ]
    intake.receive(data_folder, TEAM_A, study_id, captures)

    send = desk.form(desk.link(f"/studies/{study_id}/records/{captures[2]['id']}", "Merge"))

    assert (send.fields["data.tag"], send.fields["data.same_as"]) == (tags[2], tags[0])
    assert send({"data.reason": "Misread"}).status_code == 200
    assert "Nothing to review" in desk.read(f"/studies/{study_id}/review")


def test_a_conflict_is_settled_from_the_queue(desk, zone):
    original = zone.send(count(zone.herds[0]))
    zone.send(*(count(zone.herds[0], infested, supersedes=original["id"]) for infested in (1, 2)))
    _, outvoted = zone.state.ledger.rivals(original["id"])
    assert "Nothing to review" in desk.submit(f"{zone.path}/review", action=f"{outvoted}/keep")
    assert list(zone.state.ledger.counting) == [outvoted]


def test_records_are_paged_latest_first_and_a_search_lasts_across_pages(desk, zone):
    zone.send(*(count(f"H{number:03}", note="odd" if number % 2 else "") for number in range(120)))
    first = f"{zone.path}/records?words=odd"
    pages = [desk.read(first), desk.read(f"{zone.path}/records{desk.link(first, 'Next')}")]
    listed = [herd for page in pages for herd in re.findall(r"Herd H(\d+)", page)]
    assert listed == [f"{number:03}" for number in range(119, 0, -2)]
    assert "Page 2 of 2" in desk.read(f"{first}&page=99")


def test_users_text_stays_text_on_every_page(data_folder, desk, zone):
    change_study(data_folder, COORDINATOR, zone.id, {"name": MARKUP})
    record = zone.send(count(MARKUP, note=MARKUP, observer=MARKUP))
    zone.send(count(MARKUP) | {"data": {MARKUP: MARKUP}}, {"kind": MARKUP})
    desk.submit(page_of(zone, record), {"action": "query", "reason": MARKUP}, "/reviews")
    subjects = [record["id"], *zone.state.refused]
    pages = ["", "/review", "/records", "/settings", "/report", f"/records?words={MARKUP}"]
    pages += [f"/records/{subject}" for subject in subjects] + [f"/records/{record['id']}/correct"]
    for page in ["/", *(zone.path + page for page in pages)]:
        reply = desk.get(page)
        assert "<img src=x" not in reply.text
        assert MARKUP in words(reply)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_whatever_was_refused_can_be_shown_and_bulk_is_never_spelt_out(data_folder, zone, language):
    desk, sound = Desk(data_folder, language=language), count(zone.herds[0])
    oddities = [
        None,
        3,
        1e300,
        True,
        "",
        "9" * 10,
        [],
        [[1], {}],
        {"a": {"b": None}},
        "x" * 50_000,
        [0] * 50_000,
    ]
    zone.send(*oddities)
    for odd in oddities:
        zone.send(
            count(odd, odd) | dict.fromkeys(["observed_on", "note", "location", "supersedes"], odd),
            {"kind": odd, "data": odd, "id": odd},
            sound | {"data": odd},
        )
    pages = [f"/review?page={number}" for number in (1, 2)] + ["/records", "/records?words=x"]
    for key, refused in zone.state.refused.items():
        mendable = isinstance(refused.sent, dict) and refused.sent.get("kind") == "herd_count"
        pages += [f"/records/{key}", *([f"/records/{key}/correct"] if mendable else [])]
    for page in pages:
        assert not re.search("x{300}|(0, ){300}", desk.get(zone.path + page).text)


def test_of_many_rivals_the_queue_shows_a_few_with_the_one_that_matters(desk, zone):
    original = zone.visit("PAAAA")[2]
    rivals = [count(zone.herds[2], supersedes=original["id"]) for _ in range(200)]
    last = min(rivals, key=lambda rival: rival["id"])
    last["data"]["animals_infested"] = 1
    zone.send(*rivals)
    queue = f"{zone.path}/review"

    page = desk.read(queue)

    assert "These could change the decision" in page
    assert page.count("Keep this version") == 6
    assert desk.read(desk.link(queue, "See all 200 versions")).count("Keep this version") == 200
    assert "The decision is now: “Stop" in desk.submit(queue, action=f"{last['id']}/keep")


@pytest.mark.parametrize("first_refused", [False, True])
def test_a_count_put_right_at_the_desk_stays_the_first_of_its_day(desk, zone, first_refused):
    first = count(zone.herds[0], 41 if first_refused else 0, recorded_at="2026-06-15T08:00:00Z")
    zone.send(first, count(zone.herds[0], 1, recorded_at="2026-06-15T10:00:00Z"))
    subject = next(iter(zone.state.refused), first["id"])
    typed = {"data.animals_infested": "0", "note": "In the barn", "reason": "Phoned"}
    desk.submit(f"{zone.path}/records/{subject}/correct", typed)
    assert (zone.state.decision["n"], zone.state.decision["infested"]) == (1, 0)


def test_a_long_note_with_no_space_is_shown_and_outlasts_a_correction(desk, zone):
    note = "https://example.org/" + "a/" * 200
    page = page_of(zone, zone.send(count(zone.herds[0], note=note)))
    assert note in desk.read(page)
    desk.submit(f"{page}/correct", {"data.animals_infested": "1", "reason": "Slip"})
    assert [record.note for record in zone.state.counted()] == [note]


def test_a_herd_whose_number_is_a_uuid_is_named(desk, zone):
    herd = "0f8c2b1e-6a55-4c0e-9d57-3d1f0b7e2a11"
    zone.send(count(herd))
    assert f"Herd {herd}" in desk.read(f"{zone.path}/records")
