"""The results' tables in French, whose words are the longer."""

import pytest

from fieldtally.demo import ACCOUNT, PASSWORD
from tests.browser.desk import Coordinator
from tests.browser.tablet import PHONE
from tests.running import wait_until

CUT_OFF = "tables => tables.filter(t => t.scrollWidth > t.clientWidth + 1).map(t => t.ariaLabel)"


@pytest.fixture
def desk(demo, new_page):
    page = new_page(viewport={"width": 1280, "height": 800}, locale="fr")
    return Coordinator(page, demo.url).open().sign_in(ACCOUNT, PASSWORD)


@pytest.mark.parametrize("name", ["Warble", "Dwarf lemurs", "Tick moulting"])
def test_no_column_is_cut_off_on_a_laptop(desk, demo, name):
    study_id = demo.study(name)[0]
    wait_until(lambda: not demo.client.results(study_id)["stale"], 120)
    page = desk.open(f"/studies/{study_id}").page
    page.locator("details").evaluate_all("folds => folds.forEach(fold => { fold.open = true })")
    assert page.locator(".scroll").count()
    assert page.locator(".scroll").evaluate_all(CUT_OFF) == []


def test_each_series_advice_is_in_view_on_a_phone(desk, demo):
    desk.page.set_viewport_size(PHONE)
    page = desk.open(f"/studies/{demo.study('Tick moulting')[0]}").page
    table = page.get_by_role("group", name="Conseil pour chaque série")
    frame = table.bounding_box()
    advice = table.get_by_role("cell", name="Continuer").first
    cell = advice.bounding_box()
    assert "cage" in advice.inner_text()
    assert cell["x"] + cell["width"] <= frame["x"] + frame["width"] + 1
