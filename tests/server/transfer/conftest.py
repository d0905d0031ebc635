import pytest

from fieldtally_core import registry
from tests.server.transfer.studies import Burrows, Study


@pytest.fixture
def herds(office):
    return Study.of_herds(office)


@pytest.fixture
def burrows(office, monkeypatch):
    """Makes studies of a protocol that has every shape of field."""
    protocol = Burrows()
    for module in ("studies", "views.view", "transfer.exports"):
        monkeypatch.setattr(
            f"fieldtally.{module}.protocol_named",
            lambda name: protocol if name == "burrows" else registry.protocol_named(name),
        )
    return lambda **settings: Study(office, "burrows", settings, [])
