import subprocess
import sys
from dataclasses import replace

import pytest

from fieldtally_core.reporting.language import LANGUAGES, Translator
from fieldtally_core.traps.models.abundance import _all_but_last_recaptures, _posterior
from fieldtally_core.traps.protocol import PROTOCOL
from fieldtally_core.traps.rule.tally import TrapTally
from tests.core.traps.studies import capture, record, study_of, vectors

CASES = vectors("trap_advice")["cases"]
# Its app has words for no others.
REASONS_OF_RELEASE_1 = (
    "no_night", "too_few_nights", "captures_awaited", "no_recapture", "imprecise", "precise",
    "max_nights", "last_awaited",
)  # fmt: skip


def records_of(case):
    animals = [history for history, count in case["histories"] for _ in range(count)]
    captures = [
        capture(night, f"T{animal}", trap="A1")
        for animal, history in enumerate(animals, 1)
        for night, caught in enumerate(history, 1)
        if caught == "1"
    ]
    return captures + [record(kind, day, **data) for kind, day, data in case["records"]]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_advice_is_that_of_the_shared_vectors(case):
    study = replace(study_of(**case["settings"]), assignments={"b": case.get("assigned", [])})
    decision = TrapTally.of(study, records_of(case)).decide()
    for name, value in case["advice"].items():
        expected = pytest.approx(value, abs=1e-5) if isinstance(value, float) else value
        assert decision[name] == expected, name
    assert decision["reason"] in REASONS_OF_RELEASE_1
    assert PROTOCOL.kit(study)["part"] == case.get("part", [])
    english, french = (PROTOCOL.summary(study, decision, Translator(name)) for name in LANGUAGES)
    assert english.startswith("Advice") == french.startswith("Conseil") == bool(decision["scope"])


def test_advice_names_its_session_so_that_a_misdated_record_shows():
    study, misdated = study_of(), capture("2027-11-03", "A")
    tally = TrapTally.of(study, [capture(1, "A"), capture(2, "A"), misdated])
    assert "began on 2027-11-03." in PROTOCOL.summary(study, tally.decide(), Translator())
    tally.remove(misdated)
    assert "from 2026-11-01 to 2026-11-02." in PROTOCOL.summary(study, tally.decide(), Translator())


def summary_of(name, **changes):
    [case] = (case for case in CASES if case["name"] == name)
    study = replace(study_of(**case["settings"]), **changes)
    return PROTOCOL.summary(study, TrapTally.of(study, records_of(case)).decide(), Translator())


def test_advice_says_how_many_traps_are_left_and_whose():
    teams = {"assignments": {"b": ["C", "D"]}, "teams": {"b": "Team B"}}
    assert summary_of("one capture on the third morning", **teams).startswith(
        "Advice: do not decide yet. 7 traps that were out on 2026-11-03 are unreported. "
        "Left to report: A, B; Team B (C, D)."
    )


def test_finished_block_sends_the_team_to_the_next_and_not_home():
    assert "block North is done. Move the traps to block South." in summary_of(
        "the first block is done"
    )


def test_captures_of_an_unfinished_night_cost_no_new_abundance():
    [case] = (case for case in CASES if case["name"] == "one capture on the third morning")
    tally = TrapTally.of(study_of(**case["settings"]), records_of(case))
    before, computed = tally.decide(), _posterior.cache_info().misses
    tally.add(capture(3, "NEW", trap="B2"))
    after = tally.decide()
    assert (after["animals"], after["estimate"]) == (before["animals"] + 1, before["estimate"])
    assert _posterior.cache_info().misses == computed


def test_recapture_in_a_study_with_no_rounds_leaves_most_of_the_sum_as_it_was():
    records = [capture(night, f"T{tag}") for night in (1, 2, 3) for tag in range(night, 20, night)]
    tally = TrapTally.of(study_of(), records)
    before, computed = tally.decide(), _all_but_last_recaptures.cache_info().misses
    tally.add(recapture := capture(3, "T1"))
    after = tally.decide()
    assert after["upper"] < before["upper"]
    assert _all_but_last_recaptures.cache_info().misses == computed
    for kept in (_posterior, _all_but_last_recaptures):
        kept.cache_clear()
    assert TrapTally.of(study_of(), [recapture, *records[::-1]]).decide() == after


def test_advice_loads_neither_scipy_nor_matplotlib():
    script = (
        "import sys; from tests.core.traps.studies import *\n"
        "from fieldtally_core.traps.rule.tally import TrapTally\n"
        "tally = TrapTally.of(study_of(), [capture(1, 'A'), capture(2, 'A')])\n"
        "assert tally.decide()['estimate']\n"
        "print({'scipy', 'matplotlib'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr
