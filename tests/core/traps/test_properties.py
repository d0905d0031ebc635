import json

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fieldtally_core.records.ledger import Ledger
from fieldtally_core.reporting.language import Translator
from fieldtally_core.traps.models import cache as fitted
from fieldtally_core.traps.protocol import PROTOCOL
from fieldtally_core.traps.rule.tally import TrapTally
from tests.core.traps.studies import capture, estimates_of, merge, plot, round_, study_of

TAGS = ["A1", "a1", "A2", "B7", "C9", "D4", "E5", "7.10E+06", "&é\"'"]
traps = st.sampled_from(["A1", "a 2", "B1", "C3", "Z9"])
days = st.sampled_from([1, 2, 3, 4, 6, 20, 21, "2027-11-01", "1000-01-01", "2999-12-31"])
captures = st.builds(
    lambda day, tag, data: capture(day, tag, **data),
    days,
    st.sampled_from([*TAGS, "0", ""]),
    st.fixed_dictionaries(
        {},
        optional={
            "trap": traps,
            "sex": st.sampled_from(["female", "male", "unknown"]),
            "species": st.sampled_from(["cheirogaleus medius", "DM", "dm"]),
            "marking": st.sampled_from(["new", "recaptured"]),
            "fate": st.sampled_from(["released", "dead", "removed"]),
            "weight_g": st.floats(0.1, 1e6),
        },
    ),
)
rounds = st.builds(
    lambda day, state, listed: round_(day, **{state: listed}),
    days,
    st.sampled_from(["occupied", "sprung", "not_set", "empty"]),
    st.lists(traps, unique=True),
)
merges = st.permutations(TAGS[1:]).map(lambda tags: merge(*tags[:2]))
plots = st.builds(plot, traps, st.sampled_from(["used", "unused"]), st.integers(0, 3), days)
record_sets = st.lists(st.one_of(captures, captures, captures, rounds, merges, plots), max_size=40)
studies = st.builds(
    study_of,
    rows=st.just(3),
    columns=st.just(3),
    part=st.sampled_from(["", "A"]),
    blocks=st.sampled_from(["", "", "A; B:C"]),
    closed_part=st.sampled_from(["", "", "A1"]),
    pool_by=st.sampled_from(["session", "year"]),
    session_gap_days=st.sampled_from([1, 3]),
)
patient = settings(deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))


@settings(patient, max_examples=120)
@given(studies, record_sets, record_sets, st.randoms(use_true_random=False))
def test_order_repeats_and_records_taken_back_change_nothing(study, kept, passing, chance):
    arrivals = [*kept, *kept[::2], *passing]
    chance.shuffle(arrivals)
    ledger, tally = Ledger(), PROTOCOL.tally(study)
    shifts = [ledger.add(record) for record in arrivals]
    for shift in [*shifts, *(ledger.review(record.id, "reject") for record in passing)]:
        for record in shift.left:
            tally.remove(record)
        for record in shift.entered:
            tally.add(record)
        if chance.random() < 0.7:
            tally.decide()
        if chance.random() < 0.05:
            tally.flags()
    at_once = TrapTally.of(study, kept)
    assert (tally.decide(), tally.flags()) == (at_once.decide(), at_once.flags())


@settings(patient, max_examples=60)
@given(studies, record_sets, st.randoms(use_true_random=False))
def test_flags_kept_up_record_by_record_are_those_found_afresh(study, records, chance):
    tally, held = PROTOCOL.tally(study), []
    for record in records:
        tally.add(record)
        held.append(record)
        assert tally.flags() == TrapTally.of(study, held).flags()
        if chance.random() < 0.4:
            tally.remove(held.pop(chance.randrange(len(held))))
            assert tally.flags() == TrapTally.of(study, held).flags()


@settings(patient, max_examples=40)
@given(studies, record_sets)
def test_any_records_give_results_that_owe_nothing_to_their_order(study, records):
    estimates = json.loads(json.dumps(estimates_of(study, records), allow_nan=False))
    fitted.closed_models.cache_clear()
    fitted.open_models.cache_clear()
    assert PROTOCOL.estimate(study, records[::-1]) == estimates
    decision = TrapTally.of(study, records).decide()
    for session in estimates["species"][0]["sessions"][-1:]:
        own = next((b for b in session["blocks"] if b["block"] == decision["block"]), None)
        assert decision["animals"] == (own["animals"] if own else session["counted_animals"])
        for name in ("estimate", "lower", "upper"):
            assert decision[name] == (own or session)["abundance"][name]
    assert list(PROTOCOL.estimate_rows(decision, estimates))
    for table in PROTOCOL.tables.values():
        assert all(row.values.keys() <= set(table.columns) for row in table.rows(study, records))
    assert PROTOCOL.present(study, decision, estimates, Translator("fr")).headline
    assert all(download(study, records) for download in PROTOCOL.downloads.values())
