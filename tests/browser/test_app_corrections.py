"""A correction made on the tablet, and the order of a day's counts."""

from tests.browser.herd_survey import count, herd_count


def test_a_count_put_right_stays_the_first_of_its_day_unless_it_changes_day(new_tablet, survey):
    tablet, herd = new_tablet(survey.server.url), survey.herds[0]
    tablet.travel_to("2026-06-15T08:00:00Z")
    tablet.enrol(survey.invite(), "Team A")
    count(tablet, herd)
    tablet.wait_until_synced()
    survey.send(herd_count(herd, 1, recorded_at="2026-06-15T10:00:00Z"))
    tablet.travel_to("2026-06-16T12:00:00Z")

    def infested_after(changes):
        tablet.open_record(herd)
        tablet.tap("Correct")
        tablet.fill(changes)
        tablet.save()
        tablet.home()
        tablet.sync()
        return survey.decision()["infested"]

    assert infested_after({"Note": "In the barn"}) == 0
    assert infested_after({"Date": "2026-06-16"}) == 1
    (moved,) = (one for one in survey.records() if one["observed_on"] == "2026-06-16")
    assert moved["recorded_at"].startswith("2026-06-16")
