"""Tablets hold seals for years, so the same change must always get the same one."""

import json

import pytest

from fieldtally.store.log import Entry
from fieldtally.store.signing import KEY_FILE, Signer
from fieldtally.sync.seals import is_sealed, signed_change

PLAIN = {"id": "r", "kind": "herd_count", "data": {"herd": "Séno", "animals_examined": 30}}
PERSONAL = {"id": "r", "data": {}, "note": "Mr Diallo", "extra": {"n": 0, "who": "x"}}
PERSONAL |= {"location": {"latitude": 12, "longitude": -1.5}}
ERASURE = {"records": ["r"], "register": [], "keep": [], "photos": []}


def pulled(signer, type_, body):
    stamp = "t1", 'Équipe "A"', "2026-06-15T09:12:00+00:00"
    entry = Entry(7, type_, "r", *stamp, "m", True, json.dumps(body), "tablet")
    return json.loads(signed_change(signer, "study", entry))


@pytest.fixture
def signer(tmp_path):
    (tmp_path / KEY_FILE).write_text("a" * 64)
    return Signer(tmp_path)


@pytest.mark.parametrize(
    ("type_", "body", "seal"),
    [
        ("record", PLAIN, "93121aefea7996a85397"),
        ("record", PERSONAL, "79f8fd31a8f16a316a105beacf1fafcc8a7b9a55"),
        ("review", {"action": "reject", "reason": "Asked"}, "e33f50d4f407f8b36930"),
        ("erasure", ERASURE, "6de58423eb8ad9e1043a"),
    ],
)
def test_seals_are_those_that_tablets_already_hold(signer, type_, body, seal):
    change = pulled(signer, type_, body)
    assert change["seal"] == seal
    assert is_sealed(signer, "study", change)
    assert not is_sealed(signer, "another", change)


def test_a_kept_seal_serves_neither_a_rewritten_entry_nor_another_key(signer, tmp_path_factory):
    pulled(signer, "record", PERSONAL)
    assert is_sealed(signer, "study", pulled(signer, "record", PERSONAL | {"note": ""}))
    other = Signer(tmp_path_factory.mktemp("other"))
    assert is_sealed(other, "study", pulled(other, "record", PERSONAL))
