import os
from contextlib import closing

import pytest

# Tests share two cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from fieldtally.data_folder import DataFolder
from tests.running import RunningDemo, RunningServer


@pytest.fixture
def server(tmp_path):
    """A server of the test's own, to stop, kill or restore."""
    with RunningServer(tmp_path / "data") as running:
        yield running


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    """For tests that only need a study of their own."""
    with RunningServer(tmp_path_factory.mktemp("shared") / "data") as running:
        yield running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Each of its studies is changed by one test at most."""
    with RunningDemo(tmp_path_factory.mktemp("demo") / "unused") as running:
        yield running


@pytest.fixture
def data_folder(tmp_path):
    """A data folder opened in this process."""
    with closing(DataFolder(tmp_path / "data_folder")) as opened:
        yield opened


def pytest_addoption(parser):
    parser.addoption("--seasons", type=int, default=3, help="How many the fault simulation plays.")
