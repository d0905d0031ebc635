"""Every page, at its narrowest and in its longer language."""

import pytest

from fieldtally.demo import ACCOUNT, PASSWORD
from tests.browser.accessibility import serious_findings
from tests.browser.desk import Coordinator
from tests.browser.herd_survey import HerdSurvey, herd_count
from tests.browser.tablet import PHONE
from tests.running import wait_until


@pytest.fixture
def desk(demo, new_page):
    coordinator = Coordinator(new_page(viewport=PHONE, locale="fr"), demo.url).open()
    check(coordinator)
    yield coordinator.sign_in(ACCOUNT, PASSWORD)
    assert coordinator.crashes == []


def check(desk):
    page = desk.page
    page.wait_for_load_state()
    assert serious_findings(page) == {}, page.url
    assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth"), page.url


def check_each(desk, paths):
    for path in paths:
        assert desk.page.goto(desk.url + path).ok, path
        folds = desk.page.locator("form details, .rows details")
        folds.evaluate_all("folds => folds.forEach(fold => { fold.open = true })")
        check(desk)


def test_pages_outside_a_study_have_no_serious_finding(desk):
    check_each(desk, ["/", "/new", "/new/traps", "/plans", "/accounts"])
    check(desk.open("/nowhere"))


def test_a_studys_pages_have_no_serious_finding_empty_or_full(desk, demo):
    survey = HerdSurvey(demo, min_herds=3, max_herds=6, stop_at=1)
    study = f"/studies/{survey.id}"
    check_each(desk, [study + page for page in ("/review", "/records", "/tablets")])
    desk.tap("Inviter une tablette")
    code = desk.page.inner_text("#invite-code")
    check(desk)

    tablet = demo.client.enrol(code, "Équipe A")
    counts = [herd_count(herd, infested=1, examined=9000) for herd in survey.herds[:3]]
    rivals = [
        herd_count(survey.herds[0], infested, supersedes=counts[0]["id"]) for infested in (1, 2)
    ]
    tablet.sync(survey.id, [*counts, *rivals, herd_count(survey.herds[2], infested=99)])
    survey.review(counts[1]["id"], "query", "Vraiment ?")
    survey.review(counts[2]["id"], "reject", "Autre élevage")
    record = f"/records/{rivals[0]['id']}"
    pages = [
        "",
        "/records?show=flagged",
        record,
        f"{record}/correct",
        "/tablets",
        "/visits",
        "/settings",
    ]
    check_each(desk, [study + page for page in pages])

    desk.open(f"{study}/review").field("Tout sélectionner sur cette page").check()
    check(desk)
    desk.open(f"{study}/files").choose_file(b"herd,observed_on,examined,infested\n1,2026-06-15,1,2")
    desk.tap("Importer")
    desk.sees("Ligne 2")
    check(desk)


@pytest.mark.parametrize("name", ["Dwarf lemurs", "Tick moulting"])
def test_model_results_have_no_serious_finding(desk, demo, name):
    study_id = demo.study(name)[0]
    wait_until(lambda: not demo.client.results(study_id)["stale"], 120)
    check_each(desk, [f"/studies/{study_id}"])
