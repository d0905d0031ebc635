import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from fieldtally.client import new_record
from tests.survey import Survey, count, withdrawal


def outcomes(result):
    return [(r.status, *((e["field"], e["code"]) for e in r.errors)) for r in result.receipts]


def test_reply_to_the_last_needed_count_says_stop(survey):
    *first, last = survey.counts("APAAAP")
    assert survey.send(*first).decision["needed"] == [6]
    decision = survey.send(last).decision
    assert (decision["status"], decision["n"], decision["infested"]) == ("stop", 6, 2)
    assert decision["estimate"] == pytest.approx((2 - 1) / (6 - 1))
    assert survey.get("/results")["decision"] == decision


def test_infested_herds_reported_first_do_not_stop_the_survey(survey):
    counts = survey.counts("AAAAAAPP")
    assert survey.send(*counts[3:]).decision["status"] == "continue"
    assert survey.send(*counts[:3]).decision["n"] == 8


def test_each_bad_record_gets_its_own_receipt_and_the_rest_go_through(survey):
    good = count(survey.herds[0])
    result = survey.send(
        count("A", 41),
        count("A", 1.5),
        count("A", float("nan")),
        count("A", observed_on="2026-02-30"),
        count("A", note="\ud800"),
        {**count("A"), "kind": "bird"},
        {**count("A"), "id": 7},
        [[[]]],
        None,
        good,
    )
    assert outcomes(result) == [
        ("rejected", ("data.animals_infested", "more_infested_than_examined")),
        ("rejected", ("data.animals_infested", "not_whole")),
        ("rejected", ("data.animals_infested", "not_a_number")),
        ("rejected", ("observed_on", "not_a_date")),
        ("rejected", ("note", "unreadable_character")),
        ("rejected", ("kind", "not_a_choice")),
        ("rejected", ("id", "not_an_id")),
        ("rejected", ("", "not_an_object")),
        ("rejected", ("", "not_an_object")),
        ("accepted",),
    ]
    assert list(survey.stored()) == [good["id"]]
    assert len(survey.get("/refused")["refused"]) == 9


def test_errors_are_worded_in_the_senders_language(survey):
    reply = survey.post(json={"records": [count("A", -1)]}, headers={"Accept-Language": "fr-FR"})
    assert "au moins 0" in reply.json()["receipts"][0]["errors"][0]["message"]


def test_refused_record_is_held_once_until_it_is_mended(survey):
    bad = count(survey.herds[0], 99)
    survey.send(bad, bad)
    survey.send(bad)
    assert [held["sent"] for held in survey.get("/refused")["refused"]] == [bad]
    survey.send(count(survey.herds[0], 9, mends=bad["id"]))
    assert survey.get("/refused")["refused"] == []


def test_same_id_is_a_duplicate_only_with_the_same_content(survey):
    record = count(survey.herds[0])
    respelt = {**record, "id": record["id"].upper(), "observer": None}
    other = {**record, "note": "other"}
    assert outcomes(survey.send(record, record, respelt, other)) == [
        ("accepted",),
        ("duplicate",),
        ("duplicate",),
        ("rejected", ("id", "id_taken")),
    ]
    assert survey.stored()[record["id"]]["record"] == record
    assert [held["sent"] for held in survey.get("/refused")["refused"]] == [other]


def test_eight_copies_that_arrive_at_once_make_one_row_counted_once(survey):
    body = {"cursor": None, "records": [count(survey.herds[0], 1)]}
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: survey.post(json=body).json(), range(8)))
    statuses = sorted(reply["receipts"][0]["status"] for reply in replies)
    assert statuses == ["accepted"] + ["duplicate"] * 7
    assert {reply["decision"]["infested"] for reply in replies} == {1}
    assert len(survey.stored()) == 1


def test_correction_that_arrives_first_still_replaces_its_original(survey):
    original = count(survey.herds[0], 1)
    correction = count(survey.herds[0], 0, supersedes=original["id"])
    survey.send(correction)
    assert [f["code"] for f in survey.stored()[correction["id"]]["flags"]] == ["original_missing"]
    assert survey.send(original).decision["infested"] == 0
    assert survey.standings(original, correction) == ["superseded", "counts"]
    assert survey.stored()[correction["id"]]["flags"] == []


def test_two_corrections_of_one_record_are_both_kept_and_flagged(survey):
    original = count(survey.herds[0])
    rivals = [count(survey.herds[0], n, supersedes=original["id"]) for n in (1, 2)]
    rivals.sort(key=lambda record: record["id"])
    survey.send(original, *rivals)
    assert survey.standings(*rivals) == ["outvoted", "counts"]
    for rival in rivals:
        assert survey.stored()[rival["id"]]["flags"][0]["code"] == "conflicting_corrections"


def test_withdrawal_that_undoes_a_stop_says_the_survey_is_reopened(survey):
    counts = survey.counts("PPAAA")
    assert survey.post(json={"records": counts}).json()["reopened"] is False
    reply = survey.post(json={"records": [withdrawal(counts[0])]}).json()
    assert (reply["decision"]["status"], reply["reopened"]) == ("continue", True)


def test_pull_is_paged_and_leaves_out_what_was_just_sent(survey):
    records = [count(f"herd {number}") for number in range(700)]
    assert survey.send(*records).changes == []
    other = survey.enrol("Team B").token
    first = survey.post(token=other, json={"cursor": None, "records": []}).json()
    second = survey.post(token=other, json={"cursor": first["cursor"], "records": []}).json()
    assert (len(first["changes"]), first["more"], second["more"]) == (500, True, False)
    assert first["changes"] + second["changes"] == [
        {"type": "record", "record": record, "author": "Team A"} for record in records
    ]


def test_cursor_of_another_log_asks_for_a_resend_and_keeps_the_records(survey, shared_server):
    foreign = Survey(shared_server).post(json={"records": []}).json()["cursor"]
    for cursor in (foreign, "nonsense"):
        reply = survey.post(json={"cursor": cursor, "records": [count("A")]}).json()
        assert (reply["resend"], reply["receipts"][0]["status"]) == (True, "accepted")


def test_gzip_goes_both_ways(survey):
    body = gzip.compress(json.dumps({"records": survey.counts("AAAA")}).encode())
    reply = survey.post(data=body, headers={"Content-Encoding": "gzip"})
    assert (reply.headers["Content-Encoding"], reply.json()["decision"]["n"]) == ("gzip", 4)
    plain = survey.post(json={"records": []}, headers={"Accept-Encoding": "identity"})
    assert "Content-Encoding" not in plain.headers


@pytest.mark.parametrize("day", ["1970-01-01", "2999-01-01"])
def test_wrong_clock_is_flagged_and_leaves_the_decision_alone(survey, day):
    records = [{**record, "recorded_at": f"{day}T00:00:00Z"} for record in survey.counts("PPAAA")]
    reply = survey.post(json={"records": records, "sent_at": f"{day}T00:00:00Z"}).json()
    assert (reply["decision"]["status"], reply["decision"]["estimate"]) == ("stop", 0.4)
    assert {row["flags"][0]["code"] for row in survey.stored().values()} == {"wrong_clock"}
    assert abs(survey.get("/tablets")["tablets"][0]["clock_error_s"]) > 50 * 365 * 86400


def test_only_a_coordinator_excludes_a_herd_or_withdraws_the_exclusion(survey):
    exclusion = new_record("herd_exclusion", {"herd": survey.herds[0], "reason": "Sold"})
    assert outcomes(survey.send(exclusion)) == [("rejected", ("kind", "coordinator_only"))]
    survey.coordinator.sync(survey.id, [exclusion])
    assert outcomes(survey.send(withdrawal(exclusion))) == [
        ("rejected", ("kind", "coordinator_only"))
    ]
    herds = [draw["herd"] for draw in survey.tablet.draws(survey.id)]
    assert (herds[:11], len(herds)) == (survey.herds[1:], 12)


def test_closed_study_holds_late_records_and_takes_them_once_reopened(survey):
    early, late = survey.counts("AA")
    survey.send(early)
    survey.change(closed=True)
    assert outcomes(survey.send(early, late)) == [
        ("duplicate",),
        ("rejected", ("", "study_closed")),
    ]
    assert [held["sent"] for held in survey.get("/refused")["refused"]] == [late]
    survey.change(closed=False)
    assert survey.standings(late) == ["counts"]
    assert outcomes(survey.send(late)) == [("duplicate",)]
    assert survey.get("/refused")["refused"] == []
