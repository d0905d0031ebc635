import math
import random

import pytest

from fieldtally.demo import traps as demo
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.document import Table
from fieldtally_core.reporting.language import ENGLISH, LANGUAGES, Translator
from fieldtally_core.reporting.plotting import render
from fieldtally_core.traps.protocol import PROTOCOL
from fieldtally_core.traps.rule.tally import TrapTally
from tests.core.traps.studies import capture, estimates_of, merge, plot, round_, study_of

SEASONS = [
    capture("2002-11-01", "A", sex="female"),
    capture("2002-11-02", "A"),
    capture("2002-11-02", "B", sex="male"),
    capture("2002-11-02", "b", sex="male"),
    capture("2002-11-02", "0"),
    round_("2002-11-03", empty=["A1"]),
    capture("2004-11-02", "X", fate="dead"),
    capture("2004-11-02", "M", species="microcebus murinus"),
    capture("2004-12-02", "C"),
    capture("2004-12-03", "B"),
    merge("X", "A"),
]


@pytest.fixture(scope="module")
def simulated():
    return [PROTOCOL.parse(raw) for raw in demo.simulate(random.Random(demo.SEED))]


def histories_in(inp):
    return [line for line in inp.splitlines() if not line.startswith("/*")]


def test_empty_register_gives_the_thesis_s_grid():
    traps = PROTOCOL.kit(study_of())["traps"]
    assert len(traps) == 121
    assert traps[0] == {"name": "A1", "x": 0, "y": 500, "area": "A"}
    assert traps[-1] == {"name": "K11", "x": 500, "y": 0, "area": "K"}


def test_register_places_the_traps_and_names_areas():
    register = [{"trap": "007", "x": 3, "y": 4, "area": "Ridge"}, {"trap": "7", "x": 0, "y": 0}]
    study = study_of(register, part="ridge")
    assert PROTOCOL.areas(study) == ["Ridge"]
    assert PROTOCOL.kit(study)["part"] == ["007"]


@pytest.mark.parametrize(
    ("wanted", "code"),
    [
        ({"part": "A1:Z9"}, "trap_part_unknown"),
        ({"blocks": "A:F; F:K"}, "trap_in_two_blocks"),
        ({"blocks": "A:E; G:K"}, "trap_in_no_block"),
        ({"blocks": "One = A:E; One = F:K"}, "trap_block_unusable"),
        ({"part": "A", "closed_part": "B"}, "trap_closed_part_outside"),
        ({"trend_years": "2002 to 2009"}, "trap_years_unreadable"),
        ({"register": [{"trap": "A"}]}, "trap_no_position"),
        ({"register": [{"trap": "A", "latitude": 3}]}, "required"),
        (
            {
                "register": [
                    {"trap": "A", "x": 0, "y": 0},
                    {"trap": "B", "latitude": 3, "longitude": 3},
                ]
            },
            "trap_positions_mixed",
        ),
        (
            {
                "register": [
                    {"trap": n, "x": x, "y": -20.07} for n, x in (("A", 44.66), ("B", 44.665))
                ]
            },
            "trap_positions_in_degrees",
        ),
        ({"min_nights": 6}, "too_small"),
        ({"max_weight_g": 100}, "too_small"),
        ({"register": [{"trap": n, "x": 0, "y": 0} for n in ("a1", "A 1")]}, "trap_listed_twice"),
    ],
)
def test_impossible_study_is_refused(wanted, code):
    with pytest.raises(InputError) as refusal:
        study_of(**wanted)
    assert refusal.value.code == code


@pytest.mark.parametrize("east", [44.66, 179.9995])
def test_latitude_and_longitude_become_metres(east):
    places = {"O": (-20, east), "N": (-19.999, east), "E": (-20, (east + 180.001) % 360 - 180)}
    register = [{"trap": name, "latitude": y, "longitude": x} for name, (y, x) in places.items()]
    found = [(trap["x"], trap["y"]) for trap in PROTOCOL.kit(study_of(register))["traps"]]
    # At 20°, a degree is 110.704 km northwards and 104.647 km eastwards.
    assert found == [(0, 0), (0, 110.7), (104.65, 0)]


def test_closed_part_leaves_the_open_models_whole(simulated):
    def followed(**settings):
        return estimates_of(study_of(demo.REGISTER, **settings), simulated)["species"][0]

    whole, half = followed(), followed(closed_part="L:V")
    assert half["open"] == whole["open"]
    first, of_whole = half["sessions"][0], whole["sessions"][0]
    east = {
        record.data["tag"]
        for record in simulated
        if record.kind == "capture" and record.observed_on < "2003" and record.data["trap"] > "L"
    }
    assert (first["closed"]["occasions"], first["closed"]["animals"]) == (3, len(east))
    assert first["density"] == of_whole["density"]
    assert (first["looks_divided"], of_whole["looks_divided"]) == (False, True)


def test_trend_takes_the_years_chosen(simulated):
    study = study_of(demo.REGISTER, **demo.SETTINGS | {"trend_years": "2002-2005, 2008, 2009"})
    found = estimates_of(study, simulated)["species"][0]
    assert found["trend"]["years"] == [2002, 2004, 2005, 2008, 2009]
    assert [year["sessions"] for year in found["years"]] == [1] * 6 + [2]


def test_sessions_are_counted_by_species():
    followed, other = estimates_of(study_of(), SEASONS)["species"]
    counts = [
        (len(s["nights"]), s["animals"], s["captures"], s["unmarked"], s["closed"]["counts"]["n"])
        for s in followed["sessions"]
    ]
    assert counts == [(3, 2, 3, 1, [1, 2, 0]), (1, 1, 1, 0, [1]), (2, 2, 2, 0, [1, 1])]
    assert followed["open"]["intervals"] == pytest.approx([731 / 365.25, 30.5 / 365.25], abs=1e-6)
    assert (followed["open"]["losses"], followed["open"]["unknown_group"]) == (1, 1)
    assert other["species"] == "Microcebus murinus"
    assert [session["animals"] for session in other["sessions"]] == [0, 1, 0]


def test_inp_files_hold_the_species_followed():
    def download(name, **settings):
        return PROTOCOL.downloads[name](study_of(**settings), SEASONS)

    assert histories_in(download("open.inp")) == ["110 -1 0 0;", "101 0 1 0;", "001 0 0 1;"]
    assert histories_in(download("closed.inp")) == ["10 0 0 1;", "01 0 0 1;"]
    by_year = download("open.inp", pool_by="year")
    assert histories_in(by_year) == ["11 -1 0 0;", "11 0 1 0;", "01 0 0 1;"]
    assert "Intervals: 2 " in by_year


def test_part_of_the_grid_leaves_other_captures_out_and_says_so():
    records = [capture(1, "A", trap="B2"), capture(1, "B", trap="C3"), capture(1, "C")]
    estimates = estimates_of(study_of(part="B2:A1"), records)
    assert estimates["species"][0]["sessions"][0]["animals"] == 1
    assert estimates["outside_part"] == 2


def test_monthly_sessions_give_monthly_rates():
    records = [capture(f"2026-{month}-01", "A") for month in ("09", "10", "12")]
    found = estimates_of(study_of(), records)["species"][0]["open"]
    assert found["interval_unit"] == "month"
    assert found["intervals"] == pytest.approx([1, 2], abs=0.02)


def test_sessions_too_many_for_open_models_keep_the_other_results():
    study, records = study_of(), [round_(f"{year}-11-01") for year in range(1900, 2021)]
    estimates = estimates_of(study, records)
    [followed] = estimates["species"]
    assert (followed["open"]["status"], len(followed["sessions"])) == ("refused", 121)
    assert PROTOCOL.tasks["median_c_hat"](study, records, print)["estimate"] is None


def test_unused_plots_are_far_from_captures_seeded_and_stable():
    records = [capture(1, trap, trap=trap) for trap in ("C3", "C4", "F6", "J2", "H9")]
    study = study_of()
    places = {trap["name"]: (trap["x"], trap["y"]) for trap in PROTOCOL.kit(study)["traps"]}
    sites = PROTOCOL.brief(estimates_of(study, records))["sites"]
    assert len(sites["unused"]) == len(sites["used"]) == 5
    gaps = [math.dist(places[a], places[b]) for a in sites["used"] for b in sites["unused"]]
    assert min(gaps) >= 75
    assert estimates_of(study_of(seed=2), records)["sites"]["unused"] != sites["unused"]
    spoilt, *kept = sites["unused"]
    later = estimates_of(study, [*records, capture(2, "Z", trap=spoilt)])["sites"]["unused"]
    assert {name for name in kept if math.dist(places[name], places[spoilt]) >= 75} < set(later)
    assert spoilt not in later


def test_only_a_plot_s_latest_survey_counts():
    records = [plot("A1", "used", 1, day=1), plot("a1", "used", 3, day=2)]
    used = estimates_of(study_of(), records)["habitat"]["measures"]["large_trees"]["used"]
    assert (used["n"], used["median"]) == (1, 1200)


def test_demo_has_the_thesis_s_design_and_is_one_night_short(simulated):
    study = study_of(demo.REGISTER, **demo.SETTINGS)
    sessions = estimates_of(study, simulated)["species"][0]["sessions"]
    days = {
        session["nights"][0][:7]: [[int(n[8:]) for n in b["nights"]] for b in session["blocks"]]
        for session in sessions
    }
    assert days == {
        **{f"{year}-11": [[16, 17, 18], [19, 20, 21]] for year in (2002, *range(2004, 2009))},
        "2009-11": [[16, 17, 18, 19, 20]] * 2,
        "2009-12": [[14, 15, 16, 17]] * 2,
    }
    tally = TrapTally.of(study, simulated)
    assert tally.decide()["status"] == "continue"
    assert sorted(flag.code for _, flag in tally.flags() if "plot" not in flag.code) == [
        "capture_weight_odd",
        "tag_near",
    ]
    tally.add(round_("2009-12-18", empty=[row["trap"] for row in demo.REGISTER]))
    assert tally.decide()["status"] == "stop"


def test_results_are_presented_in_both_languages_with_every_plot(simulated):
    study, records = study_of(demo.REGISTER, **demo.SETTINGS), [*simulated, SEASONS[7]]
    decision, estimates = TrapTally.of(study, records).decide(), estimates_of(study, records)
    for language in LANGUAGES:
        document = PROTOCOL.present(study, decision, estimates, Translator(language))
        names = [plot.name for plot in document.plots()]
        assert len(set(names)) == len(names)
        assert "Microcebus murinus" in [section.title for section in document.sections]
    own = [
        plot
        for plot in document.plots()
        if plot.name in ("years", "sessions", "capture-map", "habitat")
    ]
    assert [b"<svg" in render(plot, "svg") for plot in own] == [True] * 4
    assert [section.title for section in document.sections if not section.fold] == [
        "Cheirogaleus medius"
    ]
    assert len(PROTOCOL.present(study, decision, None, ENGLISH).sections) == 1


def test_median_c_hat_ranks_the_open_models_by_qaicc(simulated):
    # Animals that move in pairs are overdispersed.
    records = [
        capture(record.observed_on, record.data["tag"] + copy, sex=record.data["sex"])
        for record in simulated
        if record.kind == "capture" and record.observed_on < "2008"
        for copy in "XY"
    ]
    study, shares = study_of(), []
    median = PROTOCOL.tasks["median_c_hat"](study, records, shares.append)
    assert (median["estimate"] > 1, shares[-1]) == (True, 1)
    estimates = estimates_of(study, records)

    def criteria(estimates):
        document = PROTOCOL.present(
            study, TrapTally.of(study, records).decide(), estimates, ENGLISH
        )
        tables = [b for s in document.sections for b in s.blocks if isinstance(b, Table)]
        return {column for table in tables for column in table.columns if "AICc" in column}

    assert "QAICc" not in criteria(estimates)
    assert "QAICc" in criteria({**estimates, "median_c_hat": median})


def test_night_trapped_only_outside_the_part_is_no_effort_of_its_traps():
    records = [capture(1, "A", trap="K1"), capture(2, "B", trap="A1"), round_(3)]
    study = study_of(part="A")
    rows = PROTOCOL.tables["traps_set.csv"].rows(study, records)
    assert {row.values["date"] for row in rows} == {"2026-11-02", "2026-11-03"}
    [session] = estimates_of(study, records)["species"][0]["sessions"]
    assert session["density"]["nights"] == session["closed"]["occasions"] == 2


def test_fit_stored_by_release_1_gives_no_estimates_until_it_is_made_again():
    study = study_of()
    decision, estimates = TrapTally.of(study, SEASONS).decide(), estimates_of(study, SEASONS)
    del estimates["counted_part"]
    for found in estimates["species"]:
        del found["years"], found["trend"]
        for session in found["sessions"]:
            del session["abundance"], session["density"], session["blocks"]
    rows = PROTOCOL.estimate_rows(decision, estimates)
    assert {row["part"] for row in rows} == {
        row["part"] for row in PROTOCOL.estimate_rows(decision, {})
    }
    assert len(PROTOCOL.present(study, decision, estimates, ENGLISH).sections) == 1
