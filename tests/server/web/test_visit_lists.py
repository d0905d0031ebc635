import pytest

from fieldtally.studies.setup import change_study, create_study
from tests.desk import COORDINATOR
from tests.survey import PLAN, REGISTER


@pytest.mark.parametrize(("protocol", "settings"), [("herds", PLAN), ("sentinel", {})])
def test_a_closed_study_sends_nobody_out_until_it_is_reopened(
    desk, data_folder, protocol, settings
):
    study = create_study(data_folder, COORDINATOR, "Zone", protocol, settings, REGISTER[:400])
    for closed in (True, False):
        change_study(data_folder, COORDINATOR, study, {"closed": closed})
        page = desk.get(f"/studies/{study}/visits").text
        assert ("no visit is left to make" in page, "<table" in page) == (closed, not closed)
        assert not (closed and "Continue" in page)
