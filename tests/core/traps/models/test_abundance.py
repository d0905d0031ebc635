import numpy as np
import pytest

from fieldtally_core.records.problems import InputError
from fieldtally_core.traps import abundance
from tests.bench import trap_coverage
from tests.core.traps.models.closed.sessions import simulate
from tests.core.traps.studies import vectors


@pytest.mark.parametrize("case", vectors("trap_abundance")["cases"], ids=lambda case: case["name"])
def test_abundance_is_that_of_the_shared_vectors(case):
    rows = [history for history, count in case["histories"] for _ in range(count)]
    caught = [[int(mark) for mark in row.rstrip("x")] for row in rows]
    found = abundance(caught, [row.endswith("x") for row in rows])._asdict()
    assert (found.pop("reason") is None) == bool(case["abundance"])
    assert found == pytest.approx(case["abundance"] or dict.fromkeys(found), abs=1e-5)


def test_animals_never_caught_and_the_order_of_rows_change_nothing():
    caught = simulate(np.random.default_rng(1), 30).caught
    assert abundance(np.vstack([caught[::-1], np.zeros((4, 5))])) == abundance(caught.tolist())


@pytest.mark.parametrize(
    ("caught", "reason"),
    [([], "no_captures"), ([[0, 0]], "no_captures"), ([[1], [1]], "too_few_occasions")],
)
def test_what_the_data_cannot_support_is_withheld(caught, reason):
    assert abundance(caught) == (None, None, None, None, reason)


@pytest.mark.parametrize("caught", [[[1, 2]], [[1, 1], [1]], [1, 0], [["a"]], [[1, np.nan]], None])
def test_anything_but_a_table_of_0_and_1_is_refused(caught):
    with pytest.raises(InputError, match="one row an animal"):
        abundance(caught)


@pytest.mark.parametrize("lost", [[np.nan], [2], [0, 0]])
def test_losses_must_be_0_or_1_for_each_animal(lost):
    with pytest.raises(InputError, match="one row an animal"):
        abundance([[1, 1]], lost)


def test_interval_covers_the_truth_on_the_night_that_the_advice_stops():
    cells = trap_coverage.measure(20, trap_coverage.PROMISED).values()
    # With 20 sessions, a cell that covers 85% falls below 70% one time in 45.
    assert min(cell["covered"] for cell in cells) >= 70
    assert np.mean([cell["covered"] for cell in cells]) >= 93
    precise = [cell for cell in cells if cell["precise"]]
    shares, counts = ([cell[k] for cell in precise] for k in ("covered_when_precise", "precise"))
    assert sum(counts) > 80
    assert np.average(shares, weights=counts) >= 93


@pytest.mark.parametrize(("animals", "nights", "level"), [(3000, 4, -0.7), (150, 60, -4.5)])
def test_interval_covers_many_animals_and_long_sparse_sessions(animals, nights, level):
    random = np.random.default_rng(2)
    for _ in range(5):
        found = abundance(simulate(random, animals, nights, level, time=0.5).caught)
        assert found.lower <= animals <= found.upper < 2.5 * animals
