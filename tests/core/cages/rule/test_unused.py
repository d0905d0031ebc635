from fieldtally_core.cages.rule.tally import CageTally
from tests.core.cages.studies import check, placing, result, study


def test_a_cage_s_later_check_and_a_result_with_no_check_bear_on_nothing():
    later, outdone, lone = check(1, "2010-06-25"), result(1, "2010-07-01"), result(3)
    tally = CageTally.of(study(), [placing(), check(1), later, outdone, result(1), lone])
    assert dict(tally.unused()) == {
        later.id: "unused.repeat",
        outdone.id: "unused.repeat",
        lone.id: "unused.no_check",
    }
