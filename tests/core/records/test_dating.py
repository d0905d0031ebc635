import json
from pathlib import Path

import pytest

from fieldtally_core.records.dating import date_doubt

VECTORS = Path(__file__).parents[3] / "shared" / "contract" / "vectors" / "dating.json"


@pytest.mark.parametrize(
    ("day", "entered", "settings", "expected"), json.loads(VECTORS.read_text())["dates"]
)
def test_date_is_doubted_as_on_the_tablet(day, entered, settings, expected):
    doubt = date_doubt(day, entered, settings)
    assert (doubt and [doubt.code, doubt.params["day"]]) == expected
