"""A programme of several zones, run over two years by its administrator and a regional lead."""

import csv
import io
import re
from contextlib import closing

from playwright.sync_api import expect

from fieldtally.access.accounts import add_account
from fieldtally.data_folder import DataFolder
from tests.browser.accessibility import serious_findings
from tests.browser.desk import Coordinator
from tests.survey import Survey

PASSWORD = "a long password"


def last_year(server, zone, pattern):
    survey = Survey(server, threshold=0.3)
    survey.send(*survey.counts(pattern))
    survey.change(name=f"{zone} 2025", closed=True)
    return survey


def table_on(desk):
    desk.open().page.get_by_role("link", name="Zones and years").click()
    desk.page.locator("tbody").wait_for()
    desk.page.wait_for_load_state()
    rows = [row.locator("td").all_inner_texts() for row in desk.page.locator("tbody tr").all()]
    return [(*row[:3], row[-1]) for row in rows]


def test_lead_copies_their_zone_and_the_administrator_reads_all_zones_and_years(server, new_page):
    north, south = last_year(server, "North", "A" * 12), last_year(server, "South", "PPPPP")
    with closing(DataFolder(server.data)) as folder:
        add_account(folder, "Ministry", PASSWORD)
    administrator, lead = (Coordinator(new_page(), server.url).open() for _ in range(2))
    administrator.sign_in("Ministry", PASSWORD).open("/accounts")
    administrator.page.fill("#name", "Lead")
    administrator.page.fill("#password", PASSWORD)
    administrator.page.select_option("#role", label="Coordinator of some studies")
    administrator.page.get_by_label("North 2025").check()
    administrator.page.press("#name", "Enter")
    administrator.sees("The account is ready")

    lead.sign_in("Lead", PASSWORD)
    expect(lead.page.locator("#studies a")).to_have_text(["North 2025"])
    assert lead.page.request.get(server.url + south.path).status == 403
    lead.page.get_by_role("link", name="North 2025").click()
    lead.tab("Settings")
    lead.page.get_by_role("link", name="Copy to the next season").click()
    lead.tap("Make the copy")
    expect(lead.page.locator("h1")).to_have_text("North 2026")

    copy = re.search(r"/studies/(\w+)", lead.page.url)[1]
    draws = [draw["herd"] for draw in server.client.draws(copy)]
    assert len(draws) == 12
    assert draws != north.herds
    ours = [
        ("North", "2025", "Below the threshold", "12"),
        ("North", "2026", "No verdict yet", "0"),
    ]
    assert table_on(lead) == ours
    assert table_on(administrator) == [*ours, ("South", "2025", "Above the threshold", "5")]

    plot = administrator.page.locator(".plot img")
    plot.scroll_into_view_if_needed()
    assert plot.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    assert serious_findings(administrator.page) == {}
    with administrator.page.expect_download() as download:
        administrator.page.get_by_role("link", name="Table (CSV)").click()
    rows = csv.DictReader(io.StringIO(download.value.path().read_text(encoding="utf-8-sig")))
    assert [row["verdict"] for row in rows] == ["below", "", "above"]
    assert administrator.crashes + lead.crashes == []
