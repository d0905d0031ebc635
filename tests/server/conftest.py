import pytest

from tests.desk import Desk, Zone
from tests.survey import Survey


@pytest.fixture
def survey(shared_server):
    return Survey(shared_server)


@pytest.fixture
def zone(office):
    return Zone(office)


@pytest.fixture
def desk(office):
    return Desk(office)
