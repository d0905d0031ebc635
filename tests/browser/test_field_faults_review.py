"""A coordinator's word, and a lost team's records, through a real tablet."""

from contextlib import closing

from playwright.sync_api import expect

from fieldtally.backup.archive import back_up
from fieldtally.backup.restore import restore
from tests.browser.herd_survey import HerdSurvey, count, herd_count
from tests.browser.network import Network


def lose_the_disk(server, backup):
    server.kill()
    for file in server.data.glob("fieldtally.db*"):
        file.unlink()
    restore(backup, server.data)
    server.start()


def test_saving_a_rejected_count_again_stops_nothing_until_it_is_approved(
    new_tablet, shared_server
):
    survey = HerdSurvey(shared_server, min_herds=2, max_herds=4)
    survey.send(herd_count(survey.herds[0], 1))
    tablet = new_tablet(shared_server.url).enrol(survey.invite(), "Team A")
    count(tablet, survey.herds[1], infested=1)
    tablet.wait_until_synced()
    survey.review(list(survey.log())[-1], "reject", "Ticks, not warbles")
    tablet.sync()

    tablet.go_offline()
    tablet.open_record(survey.herds[1])
    tablet.sees("A change counts only once the coordinator approves it")
    tablet.tap("Correct")
    tablet.save()
    tablet.home()
    expect(tablet.page.locator(".decision.continue[data-source=tablet]")).to_be_visible()

    tablet.go_online()
    tablet.wait_until_synced()
    assert survey.decision()["status"] == "continue"
    assert "edit_awaits_approval" in survey.flags()
    survey.review(list(survey.log())[-1], "approve", "")
    tablet.sync()
    expect(tablet.page.locator(".decision.stop")).to_be_visible()


def test_one_tablet_brings_back_a_lost_teams_counts_and_the_desks_work(
    new_tablet, server, tmp_path
):
    survey = HerdSurvey(server)
    tablet = new_tablet(server.url).enrol(survey.invite(), "Team A")
    back_up(server.data, tmp_path / "backup.zip")
    place = {"latitude": 48, "longitude": -3.25}
    counts = [herd_count(herd, note="Séno", location=place) for herd in survey.herds[:8]]
    server.client.enrol(survey.invite(), "Team B").sync(survey.id, counts)
    survey.send(herd_count(survey.herds[0], 1, supersedes=counts[0]["id"]))
    survey.review(counts[1]["id"], "reject", "Wrong herd")
    survey.review(counts[2]["id"], "query", "Calves too?")
    answers = [{"kind": "answer", "data": {"record": one["id"]}, "note": "No"} for one in counts]
    survey.send(*(herd_count("") | answer for answer in answers[1:3]))
    tablet.sync()

    def held():
        names = ("record", "author", "standing", "review", "flags")
        return {id_: [row[name] for name in names] for id_, row in survey.log().items()}

    before = held()
    tablet.go_offline()
    lose_the_disk(server, tmp_path / "backup.zip")
    assert held() == {}
    tablet.go_online()
    tablet.sync()
    assert held() == before


def restore_without_copies(tablet, network, server, backup):
    """The tablet hears of the loss, but what it sends back does not get through."""
    network.cut()
    lose_the_disk(server, backup)
    network.on_sync(lambda request: None if request.sent["copies"] else request.forward())
    tablet.tap("Sync")


def test_no_stop_is_shown_while_a_restored_server_lacks_a_rejection(new_tablet, server, tmp_path):
    survey = HerdSurvey(server, min_herds=2, max_herds=4)
    survey.send(*(counts := [herd_count(herd, 1) for herd in survey.herds[:2]]))
    back_up(server.data, tmp_path / "backup.zip")
    survey.review(counts[1]["id"], "reject", "Ticks, not warbles")
    with closing(Network(server.url)) as network:
        tablet = new_tablet(network.url).enrol(survey.invite())
        restore_without_copies(tablet, network, server, tmp_path / "backup.zip")
        expect(tablet.decision.get_by_role("heading")).to_have_text("SYNC FIRST")
        expect(tablet.page.locator(".result")).to_have_count(0)
        expect(tablet.sync_bar).to_contain_text("1 copy to give back to the server")
        assert survey.decision()["status"] == "stop"
        tablet.tap("Studies")
        tablet.sees("Join another study")
        expect(tablet.page.locator("main")).not_to_contain_text("STOP")

        network.mend()
        tablet.home()
        tablet.sync()
        expect(tablet.decision).to_contain_text("CONTINUE")


def test_a_closed_study_cannot_be_removed_while_it_holds_the_last_copies(
    new_tablet, server, tmp_path
):
    survey = HerdSurvey(server, herds=200)
    survey.send(record := herd_count(survey.herds[0]))
    survey.call("PATCH", "", {"closed": True})
    back_up(server.data, tmp_path / "backup.zip")
    survey.review(record["id"], "reject", "Wrong farm")
    with closing(Network(server.url)) as network:
        tablet = new_tablet(network.url).enrol(survey.invite())
        restore_without_copies(tablet, network, server, tmp_path / "backup.zip")
        tablet.sees("1 copy to give back")
        tablet.tap("Studies")
        tablet.sees("Join another study")
        remove = tablet.page.get_by_role("button", name="Remove")
        expect(remove).to_have_count(0)

        network.mend()
        tablet.home()
        tablet.sync()
        tablet.tap("Studies")
        expect(remove).to_be_visible()
    assert survey.records() == []
