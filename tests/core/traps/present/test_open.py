import pytest

from fieldtally_core.reporting.document import Document, Paragraph, Table
from fieldtally_core.reporting.language import ENGLISH, Translator
from fieldtally_core.reporting.plotting import render
from fieldtally_core.traps.models.open.analysis import analyse_open
from fieldtally_core.traps.present.open import open_sections, open_sentence
from tests.core.traps.models.open.studies import reference, simulated, typed


@pytest.fixture(scope="module")
def result():
    histories, expected = reference("open_thesis_like")
    return analyse_open(histories, expected["intervals"])


def blocks(result, kind, t=ENGLISH):
    return [
        b for section in open_sections(result, t) for b in section.blocks if isinstance(b, kind)
    ]


def test_sentence_gives_the_latest_survival_and_growth(result):
    assert open_sentence(result | {"interval_unit": "year"}, ENGLISH) == (
        "Between occasions 6 and 7, survival per year was 0.59 (0.31 to 0.83) and the growth rate "
        "0.88 (0.62 to 1.25): neither a rise nor a fall is shown."
    )


@pytest.mark.parametrize(("f", "words"), [(0.7, "population grew"), (0.1, "population shrank")])
def test_sentence_names_a_trend_that_the_interval_shows(f, words):
    assert words in open_sentence(analyse_open(simulated(0, 3000, [1] * 4, f=f)), ENGLISH)


def test_tables_list_every_model_best_first_in_the_language_asked(result):
    tables = [t for t in blocks(result, Table, Translator("fr")) if t.columns[0] == "Modèle"]
    assert [len(table.rows) for table in tables] == [6, 18, 8]
    assert tables[0].rows[0] == ["φ(T) p(.)", "3", "111,46", "341,70", "0,00", "0,363", ""]


def test_boundary_is_named_and_explained_and_still_plots():
    result = analyse_open(typed("11111 30 30"))
    assert blocks(result, Table)[0].rows[0][1:3] == ["1.000 (boundary)", "—"]
    assert any(note.text.startswith("Boundary:") for note in blocks(result, Paragraph))
    plot = next(Document("", open_sections(result, ENGLISH)).plots())
    assert b"Boundary: no interval" in render(plot, "svg")
