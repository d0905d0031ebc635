import pytest

from tests.survey import Survey


@pytest.fixture
def survey(shared_server):
    return Survey(shared_server)
