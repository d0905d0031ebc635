"""Every protocol's own records survive a table."""

from datetime import date

import pytest
import requests


@pytest.mark.parametrize("export", ["export.csv?dialect=fr", "export.xlsx"])
def test_each_demo_study_imports_its_own_export_as_duplicates(demo, export):
    headers = {"Authorization": f"Bearer {demo.token}"}
    for study in demo.client.request("GET", "/studies")["studies"]:
        url = f"{demo.url}/api/v1/studies/{study['id']}"
        file = requests.get(f"{url}/{export}", headers=headers, timeout=120).content
        report = requests.post(
            f"{url}/imports?dry_run=1", file, headers=headers, timeout=120
        ).json()
        assert (report["errors"], report.get("new")) == ([], 0), study["name"]
        assert report["duplicates"] > 0


def test_no_demo_record_is_refused_or_flagged_for_its_date(demo):
    for study in demo.client.request("GET", "/studies")["studies"]:
        path = f"/studies/{study['id']}"
        rows = demo.client.request("GET", f"{path}/records")["records"]
        fields = {flag["field"] for row in rows for flag in row["flags"]}
        assert rows
        assert not fields & {"observed_on", "recorded_at"}, study["name"]
        assert demo.client.request("GET", f"{path}/refused")["refused"] == []


def test_demo_s_trapping_session_goes_on_this_morning(demo):
    decision = demo.client.results(demo.study("Dwarf")[0])["decision"]
    assert (decision["status"], decision["nights"]) == ("continue", 4)
    # The demo may have been made before midnight.
    assert (date.today() - date.fromisoformat(decision["last_night"])).days in (1, 2)
