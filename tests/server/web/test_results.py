import io
import re
import threading
from html import unescape

import pytest

from fieldtally.client import new_record
from fieldtally.studies.setup import create_study
from fieldtally.sync import intake
from tests.desk import COORDINATOR, words
from tests.survey import count, withdrawal


def address_in(reply, pattern):
    return unescape(re.search(f'{pattern}="([^"]*)"', reply.text)[1])


def test_a_poll_brings_nothing_until_something_happens(desk, zone):
    poll = address_in(desk.get(zone.path), 'id="live" class="stack" hx-get')
    assert desk.get(poll, 204).data == b""
    zone.visit("PAPAA")
    assert "Stop at draw 5" in desk.read(poll)


def test_a_plots_address_changes_only_with_what_it_shows(desk, zone):
    zone.visit("PA")
    plot = address_in(desk.get(zone.path), "<img src")
    image = desk.get(plot)
    assert (image.mimetype, image.cache_control.immutable) == ("image/svg+xml", True)

    zone.send(count(zone.herds[2], infested=99))
    assert address_in(desk.get(zone.path), "<img src") == plot
    zone.send(count(zone.herds[2], infested=1))
    assert address_in(desk.get(zone.path), "<img src") != plot
    assert desk.get(plot).cache_control.no_store
    desk.get(f"{zone.path}/plots/none.svg", 404)


def test_records_come_in_while_a_plot_is_being_drawn(desk, zone, monkeypatch):
    def draw(job, lane):
        arrival = threading.Thread(target=zone.visit, args=["A"])
        arrival.start()
        arrival.join()
        return b"<svg/>"

    monkeypatch.setattr(zone.data_folder.workers, "run", draw)
    desk.get(address_in(desk.get(zone.path), "<img src"))
    assert len(zone.state.ledger.counting) == 1


def test_a_reopening_is_announced_on_every_page_with_the_record_that_caused_it(desk, zone):
    gone = zone.send(withdrawal(zone.visit("PAPAA")[2]))
    for page in ("", "/review", "/records", "/tablets"):
        assert "This survey has reopened." in desk.read(zone.path + page)
    assert "Reopened" in desk.read("/")
    assert desk.link(zone.path, f"Herd {zone.herds[2]}").endswith(gone["id"])


def test_the_report_is_one_file_with_plots_methods_and_settings(desk, zone):
    zone.visit("PAPAA")
    report = desk.get(f"{zone.path}/report")
    assert report.headers["Content-Disposition"] == "attachment; filename=zone-report.html"
    assert {source[:5] for source in re.findall('(?:src|href)="([^"]*)', report.text)} == {"data:"}
    for text in ("Stop at draw 5", "Methods", "Prevalence threshold 20%", "random draws 1"):
        assert text in words(report)


def test_page_and_report_say_when_the_models_lag_or_failed(data_folder, desk):
    study_id = create_study(data_folder, COORDINATOR, "Grid", "traps", {}, [])
    path = f"/studies/{study_id}"
    assert "The models are being fitted" in desk.read(path)
    assert "were still being fitted" in desk.read(f"{path}/report")
    data_folder.store.fits.keep_failure(study_id, "estimates", 1, "fit_crashed")
    for page in (path, f"{path}/report"):
        assert "fits the models died" in desk.read(page)


def test_a_task_starts_from_the_page_and_shows_its_progress(data_folder, desk):
    study_id = create_study(data_folder, COORDINATOR, "Grid", "traps", {}, [])
    assert "Running: 0%" in desk.submit(f"/studies/{study_id}", action="/tasks/median_c_hat")
    assert "<progress" in desk.get(f"/studies/{study_id}/tasks/median_c_hat").text


def test_an_import_is_checked_by_row_then_stored_once(desk, zone):
    header = "Troupeau;Date;Animaux examinés;Animaux infestés\n"
    good, bad = f"{zone.herds[0]};15/06/2026;30,0;1\n", f"{zone.herds[1]};16/06/2026;3;4\n"

    def send(rows, **choices):
        upload = {"file": (io.BytesIO((header + rows).encode("cp1252")), "past.csv")}
        return desk.submit(f"{zone.path}/files", upload | choices, "/imports")

    assert "Row 3, Animaux infestés (“4”): More animals" in send(good + bad, store="yes")
    assert "1 record can be added. Nothing was stored." in send(good)
    assert not zone.state.ledger.records
    assert "1 record added." in send(good + bad, store="yes", skip_bad_rows="yes")
    assert "0 records added. 1 was already" in send(good, store="yes")
    assert f"{zone.herds[0]};30;1" in desk.get(f"{zone.path}/exports/csv?dialect=fr").text


def test_an_import_with_no_file_or_a_bad_one_names_the_cause(desk, zone):
    page = f"{zone.path}/files"
    assert desk.submit(page, action="/imports", status=422) == "Choose a file first."
    upload = {"file": (io.BytesIO(b'{"format": "other"}'), "x.txt")}
    assert "not a Fieldtally hand-over" in desk.submit(page, upload, "/imports", status=422)
    cut_short = {"file": (io.BytesIO(b'{"format": "fieldtally-han'), "x.json")}
    assert "or it is damaged" in desk.submit(page, cut_short, "/imports", status=400)


@pytest.mark.parametrize(
    "columns",
    [
        "herd=Ferme\nanimals_examined=vus",
        "Herd = Ferme\n\nAnimals examined = vus",
        "--column herd=Ferme --column animals_examined=vus",
    ],
)
def test_an_import_takes_its_columns_as_people_type_them_and_says_what_it_flagged(
    desk, zone, columns
):
    table = b"Ferme;vus;infested;date\nstranger;30;1;2026-06-15"
    form = {"file": (io.BytesIO(table), "past.csv"), "options.column": columns, "store": "yes"}
    report = desk.submit(f"{zone.path}/files", form, "/imports")
    assert "1 record added." in report
    assert "awaits your review" in report


def test_a_date_in_a_sentence_is_kept_on_one_line_and_the_rest_stays_text(data_folder, desk):
    study_id = create_study(data_folder, COORDINATOR, "Cages", "cages", {}, [{"site": "<b>T"}])
    series = {"site": "<b>T", "series": "1", "cages": 7, "nymphs_per_cage": 30}
    intake.receive(
        data_folder, COORDINATOR, study_id, [new_record("cage_series", series, "2026-06-01")]
    )
    for page in ("/", f"/studies/{study_id}", f"/studies/{study_id}/report"):
        assert '&lt;b&gt;T on <span class="short">2026-06-22.</span>' in desk.get(page).text
