import pytest

from fieldtally_core.files.spelling import is_spoilt
from fieldtally_core.traps.records.tags import NearTags, animal_names, from_azerty, tag_key
from tests.core.traps.studies import vectors

TAGS = vectors("trap_tags")


@pytest.mark.parametrize(("typed", "key"), TAGS["keys"])
def test_spellings_of_a_tag_share_a_key(typed, key):
    assert tag_key(typed) == key


@pytest.mark.parametrize(("key", "spoilt"), TAGS["spoilt"])
def test_only_a_signed_exponent_is_a_spreadsheet_s_doing(key, spoilt):
    assert is_spoilt(key) == spoilt


@pytest.mark.parametrize(("typed", "meant"), TAGS["azerty"])
def test_reader_under_a_french_layout_is_decoded(typed, meant):
    assert from_azerty(tag_key(typed)) == meant


@pytest.mark.parametrize(("one", "other", "near"), TAGS["near"])
def test_tags_one_character_apart_are_near(one, other, near):
    assert NearTags([other]).of(one) == [other] * near
    assert NearTags([one]).of(other) == [one] * near


def test_merged_tags_go_by_the_one_that_was_kept():
    merges = [("A", "B"), ("D", "C"), ("B", "C"), ("X", "Y"), ("Y", "X")]
    expected = {**dict.fromkeys("ABCD", "C"), **dict.fromkeys("XY", "X")}
    assert animal_names(merges) == animal_names(reversed(merges)) == expected
