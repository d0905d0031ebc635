import pytest

from fieldtally_core import registry
from tests.server.transfer.studies import Burrows, Study


@pytest.fixture
def herds(data_folder):
    return Study.of_herds(data_folder)


@pytest.fixture
def burrows(data_folder, monkeypatch):
    """Makes studies of a protocol that has every shape of field."""
    protocol = Burrows()
    for module in ("studies.setup", "state.study", "transfer.exports"):
        monkeypatch.setattr(
            f"fieldtally.{module}.protocol_named",
            lambda name: protocol if name == "burrows" else registry.protocol_named(name),
        )
    return lambda **settings: Study(data_folder, "burrows", settings, [])
