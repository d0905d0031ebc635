import subprocess
import sys

import pytest

from fieldtally_core.reporting.language import LANGUAGES, Translator
from fieldtally_core.traps.protocol import PROTOCOL
from fieldtally_core.traps.rule.tally import TrapTally
from tests.core.traps.studies import capture, record, study_of, vectors

CASES = vectors("trap_advice")["cases"]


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
    study = study_of(**case["settings"])
    decision = TrapTally.of(study, records_of(case)).decide()
    assert decision == pytest.approx(case["advice"], abs=1e-5)
    assert PROTOCOL.kit(study)["part"] == case.get("part", [])
    english, french = (PROTOCOL.summary(study, decision, Translator(name)) for name in LANGUAGES)
    assert english.startswith("Advice") == french.startswith("Conseil") == bool(decision["nights"])


def test_advice_names_its_session_so_that_a_misdated_record_shows():
    study, misdated = study_of(), capture("2027-11-03", "A")
    tally = TrapTally.of(study, [capture(1, "A"), capture(2, "A"), misdated])
    assert "began on 2027-11-03." in PROTOCOL.summary(study, tally.decide(), Translator())
    tally.remove(misdated)
    assert "from 2026-11-01 to 2026-11-02." in PROTOCOL.summary(study, tally.decide(), Translator())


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
