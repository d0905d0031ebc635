"""What the manual says of the folders and of the public surface is what the code has."""

import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = {"fieldtally": ROOT / "server", "fieldtally_core": ROOT / "shared"}
RELEASED = {
    "fieldtally.client": "ApiError Client Receipt SyncResult new_record",
    "fieldtally_core.herds": "Plan curve decide",
    "fieldtally_core.sentinel": "Count Season sensitivities",
    "fieldtally_core.files.tables": "Column Options Row RowProblem Table read_objects read_table",
    "fieldtally_core.files.loggers": "LoggerOptions Readings read_logger",
}


def stated_surface():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(fieldtally[\w.]+)` \| (.*) \|$", page, re.MULTILINE)
    return {module: re.findall(r"`(\w+)`", names) for module, names in rows}


def test_stated_surface_is_what_each_module_offers():
    for name, stated in stated_surface().items():
        module = import_module(name)
        assert sorted(stated) == sorted(module.__all__)
        assert all(callable(getattr(module, offered)) for offered in stated)


@pytest.mark.parametrize("module", RELEASED)
def test_what_a_release_offered_stays_public(module):
    assert set(RELEASED[module].split()) <= set(stated_surface()[module])


@pytest.mark.parametrize("package", PACKAGES)
def test_architecture_page_lists_the_folders(package):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    listing = re.search(rf"{package}/.*\n((?:    .*\n)+)", page)[1]
    stated = re.findall(r"(?<=  )(\w+)(?:/|\.py)(?=  )", listing)
    found = [m.name for m in pkgutil.iter_modules([PACKAGES[package] / package])]
    assert sorted(stated) == sorted(found)
