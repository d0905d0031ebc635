from fieldtally_core.reporting.document import Document, Section, folded


def test_sections_of_one_fold_share_a_card_and_open_ones_have_their_own():
    a, b, c, d, e = (Section(title, []) for title in "abcde")
    document = Document("", [a, b, *folded("Models", [c, d]), *folded("Map", [e])])
    cards = [(heading, [each.title for each in some]) for heading, some in document.parts()]
    assert cards == [("a", ["a"]), ("b", ["b"]), ("Models", ["c", "d"]), ("Map", ["e"])]
