"""The files that the tablet and the server must agree on."""

import json
import re
from collections import Counter
from pathlib import Path

import pytest

from fieldtally_core.contract import contract_files
from fieldtally_core.reporting.language import LANGUAGES, catalogue

ROOT = Path(__file__).parents[2]
RAISED = re.compile(
    r"\b(?:InputError|Problem|refuse|Malformed|Unauthorized|Forbidden|NotFound|Conflict|TooLarge"
    r'|Unsupported|Throttled|Unavailable)\(\s*"(\w+)"'
)


def test_exported_schemas_are_those_of_marshmallow():
    folder = ROOT / "shared" / "contract" / "schemas"
    exported = {file.name: json.loads(file.read_text()) for file in folder.iterdir()}
    assert exported == {name: json.loads(text) for name, text in contract_files().items()}


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_message_is_defined_twice(language):
    keys = Counter(
        key
        for file in (ROOT / "shared" / "locales" / language).iterdir()
        for key, _ in json.loads(file.read_text(encoding="utf-8"), object_pairs_hook=list)
    )
    assert [key for key, times in keys.items() if times > 1] == []


def test_languages_have_the_same_messages_with_the_same_placeholders():
    def placeholders(language):
        return {
            key: set(re.findall(r"\{(\w+)\}", text))
            - ({"count"} if key.endswith(".one") else set())
            for key, text in catalogue(language).items()
        }

    assert placeholders("fr") == placeholders("en")


def test_every_problem_in_the_source_has_words():
    codes = {
        code
        for package in ("server", "shared")
        for file in (ROOT / package).rglob("*.py")
        for code in RAISED.findall(file.read_text(encoding="utf-8"))
    }
    assert len(codes) > 100
    assert [code for code in codes if f"problem.{code}" not in catalogue("en")] == []
