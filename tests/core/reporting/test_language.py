from fieldtally_core.reporting.language import ENGLISH, Translator


def test_negative_number_that_rounds_to_zero_has_no_sign():
    assert (ENGLISH.number(-0.004, 2), ENGLISH.percent(-0.0001)) == ("0.00", "0.0%")
    assert Translator("fr").number(-0.006, 2) == "-0,01"
