import pytest

from tests.desk import Desk, Zone
from tests.survey import Survey


@pytest.fixture
def survey(shared_server):
    return Survey(shared_server)


@pytest.fixture
def zone(data_folder):
    return Zone(data_folder)


@pytest.fixture
def desk(data_folder):
    return Desk(data_folder)
