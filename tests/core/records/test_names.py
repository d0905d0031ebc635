import json
from pathlib import Path

import pytest

from fieldtally_core.records.names import name_key, plain_text, search_key

VECTORS = Path(__file__).parents[3] / "shared" / "contract" / "vectors" / "names.json"


@pytest.mark.parametrize(
    ("typed", "plain", "key", "search"), json.loads(VECTORS.read_text())["names"]
)
def test_a_name_matches_whatever_its_unicode_form(typed, plain, key, search):
    assert (plain_text(typed), name_key(typed), search_key(typed)) == (plain, key, search)
    assert name_key(key) == key
