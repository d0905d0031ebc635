import json
from collections import Counter
from dataclasses import replace

import pytest

from fieldtally_core.herds import Plan
from fieldtally_core.herds.present.visits import visit_list
from fieldtally_core.herds.protocol import PROTOCOL
from fieldtally_core.herds.rule.tally import HerdTally
from fieldtally_core.records.problems import InputError
from fieldtally_core.reporting.document import Paragraph, Table
from fieldtally_core.reporting.language import ENGLISH, Translator
from fieldtally_core.reporting.plotting import render
from tests.core.herds.surveys import count, exclusion, study_of

VILLAGES = {"a": "Séno", "b": "Plouha", "c": "Séno", "g": "Yvias"}
STUDY = study_of("abcadefg", undrawn=["7.10E+06"], villages=VILLAGES, sensitivity=0.8)


def register_of(*herds):
    return [{"herd": herd, "village": ""} for herd in herds]


def blocks(document, kind):
    return [b for section in document.sections for b in section.blocks if isinstance(b, kind)]


def presented(records, t=ENGLISH):
    decision = HerdTally.of(STUDY, records).decide()
    estimates = json.loads(json.dumps(PROTOCOL.estimate(STUDY, records), allow_nan=False))
    return PROTOCOL.present(STUDY, decision, estimates, t)


def test_defaults_are_the_plan_that_the_article_advises():
    plan = Plan.of({})
    assert (plan.min_herds, plan.max_herds, plan.stop_at, plan.batch) == (200, 1000, 2, 1)


@pytest.mark.parametrize(
    ("settings", "field", "code"),
    [
        ({"min_herds": 1001}, "min_herds", "plan_min_herds_above_maximum"),
        ({"stop_at": 1001}, "stop_at", "plan_stop_at_above_maximum"),
        ({"stop_at": 0}, "stop_at", "too_small"),
        ({"batch": 2.5}, "batch", "not_whole"),
        ({"max_herds": 10**9}, "max_herds", "too_large"),
        ({"threshold": 0}, "threshold", "plan_threshold_at_end"),
        ({"threshold": 5}, "threshold", "too_large"),
        ({"threshold": float("nan")}, "threshold", "not_a_number"),
        ({"alpha": 0.5}, "alpha", "plan_alpha_is_half"),
        ({"sensitivity": 0.1, "specificity": 0.9}, "sensitivity", "plan_count_tells_nothing"),
    ],
)
def test_impossible_plan_is_refused_with_the_reason(settings, field, code):
    with pytest.raises(InputError, match=f"^{field}: ") as refusal:
        Plan.of(settings)
    assert refusal.value.code == code


def test_draws_are_seeded_even_and_with_replacement():
    register = register_of(*"abcd")
    draws = PROTOCOL.lay_out({"seed": 7}, register)["draws"]
    assert draws == PROTOCOL.lay_out({"seed": 7}, register)["draws"]
    assert draws != PROTOCOL.lay_out({"seed": 8}, register)["draws"]
    assert len(draws) == 2000
    assert Counter(draws) == pytest.approx(dict.fromkeys("abcd", 500), abs=70)


@pytest.mark.parametrize(
    ("herds", "cause"),
    [((), "no herd"), (("02215031", "x", "FR 02215031"), "twice, as entries 1 and 3")],
)
def test_unusable_register_is_refused(herds, cause):
    with pytest.raises(InputError, match=cause):
        PROTOCOL.lay_out({"seed": 1}, register_of(*herds))


def test_kit_holds_the_whole_stream_and_areas_its_villages():
    kit = PROTOCOL.kit(STUDY)["draws"]
    assert [draw["herd"] for draw in kit] == list("abcadefg")
    assert kit[-1] == {"herd": "g", "village": "Yvias"}
    assert PROTOCOL.areas(STUDY) == ["Plouha", "Séno", "Yvias"]


@pytest.mark.parametrize(
    ("data", "tried"),
    [
        ({"animals_examined": 30, "animals_infested": 0}, [1]),
        ({"animals_examined": 30, "animals_infested": 4}, [0]),
        ({"animals_examined": 3, "animals_infested": 40}, [0, 1]),
        ({"animals_examined": "many", "animals_infested": [1]}, [0, 1]),
    ],
)
def test_alternatives_are_the_valid_counts_that_could_matter(data, tried):
    alternatives = list(PROTOCOL.alternatives("herd_count", {"herd": "a", **data}))
    loaded = [PROTOCOL.kinds["herd_count"].schema.load(other) for _, other in alternatives]
    assert [other["animals_infested"] for other in loaded] == tried
    assert all(ENGLISH.knows(key) for key, _ in alternatives)


def test_provisional_estimate_ignores_herds_reported_out_of_turn():
    estimates = PROTOCOL.estimate(STUDY, [count("a"), count("b", 1), count("e", 1)])
    assert PROTOCOL.brief(estimates) == {
        "estimate": pytest.approx(1 / 2 / 0.8),
        "lower": None,
        "upper": None,
        "provisional": True,
        "reason": "not_stopped",
    }
    assert PROTOCOL.estimate(STUDY, [count("e", 1)])["estimate"] is None


@pytest.mark.parametrize(
    ("records", "english", "french"),
    [
        ([], "Continue: at least 3 more draws", "au moins 3 tirages"),
        ([count("a"), count("b", 1)], "at least one more draw", "au moins un tirage"),
        ([count("a", 1), count("b")], "verdict is settled", "verdict est acquis"),
        ([count(herd, 1) for herd in "abc"], "above the threshold of 5%", "supérieure au seuil"),
        ([count(herd) for herd in "abcde"], "either side", "d’un côté comme de l’autre"),
        ([exclusion(herd) for herd in "abcdefg"], "cannot finish", "ne peut pas aboutir"),
    ],
)
def test_results_lead_with_a_plain_sentence(records, english, french):
    assert english in presented(records).headline
    assert french in presented(records, Translator("fr")).headline


def test_stopped_survey_shows_its_plots_herds_and_warnings():
    document = presented([count("a", 1), exclusion("b"), count("c")])
    assert [table.rows for table in blocks(document, Table)] == [
        [["a", "Séno", "2026-06-15", "1 / 30", "1", "Yes"]],
        [["b", "Plouha", "Sold"]],
    ]
    warnings = [note.text for note in blocks(document, Paragraph) if note.warning]
    causes = ("cannot show that the prevalence is below", "7.10E+06")
    assert [cause in text for cause, text in zip(causes, warnings, strict=True)] == [True] * 2
    assert {plot.name: b"<svg" in render(plot, "svg") for plot in document.plots()} == {
        "bounds": True,
        "path": True,
    }


def test_visit_list_has_each_unvisited_herd_once_under_its_village():
    def listed(**options):
        tables = blocks(visit_list(STUDY, [count("b")], ENGLISH, **options), Table)
        return {table.title: [row[:3] for row in table.rows] for table in tables}

    needed = {"Séno": [["1, 4", "a", "Needed"], ["3", "c", "Needed"]]}
    others = {"No village given": [["5", "d", "Perhaps"], ["6", "e", "Perhaps"]]}
    assert listed() == needed | others
    assert listed(needed_only=True) == listed(villages=["Séno"]) == needed


def infested_farm(location=None, **farm):
    study = replace(STUDY, register=[STUDY.register[0] | farm, *STUDY.register[1:]])
    return study, [replace(count("a", 1), location=location)]


def test_phone_number_is_kept_on_one_line_but_two_may_part():
    study, records = infested_farm(name="Le Pré 2", phone="+33 (0)2 61 91 / 06 39 98\n07 12")
    decision, estimates = HerdTally.of(study, records).decide(), PROTOCOL.estimate(study, records)
    (table,) = blocks(PROTOCOL.present(study, decision, estimates, ENGLISH), Table)
    assert table.rows[0][2].replace("\u00a0", "_") == "Le Pré 2 · +33_(0)2_61_91 / 06_39_98\n07_12"


@pytest.mark.parametrize(
    ("registered", "counted", "listed"),
    [((48.5, -2.5), (47, -3), (48.5, -2.5)), ((0, 0), (47, -3), (47, -3)), ((0, 0), (), ())],
)
def test_infested_table_places_a_farm_as_the_map_does(registered, counted, listed):
    def place(degrees):
        return dict(zip(("latitude", "longitude"), degrees, strict=False))

    (row,) = PROTOCOL.tables["infested.csv"].rows(
        *infested_farm(place(counted), **place(registered))
    )
    assert {name: row.values[name] for name in place((0, 0)) if row.values[name] is not None} == (
        place(listed)
    )
