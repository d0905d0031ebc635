"""A herd survey through the server: its lock, its kit, its tables, its page and its report."""

import json

import pytest

from fieldtally.base.actors import COMMAND_LINE
from fieldtally.base.errors import Conflict
from fieldtally.studies.results import listing, results_of
from fieldtally.studies.setup import change_study, describe_study
from tests.server.cli.commands import printed_json, run
from tests.server.transfer.studies import Study, count, csv_rows, record

FARMS = [
    {
        "herd": f"{n:08}",
        "village": f"Village {n % 3}",
        "name": f"Farm {n}!",
        "latitude": 48 + n / 1000,
        "longitude": -3.0,
        "herd_size": 42,
    }
    for n in range(60)
]
PLAN = {"min_herds": 12, "max_herds": 20, "threshold": 0.3, "replacement": False, "seed": 1}


class Survey(Study):
    def __init__(self, data_folder, **settings):
        super().__init__(data_folder, "herds", PLAN | settings, FARMS)
        self.path, self.herds = f"/studies/{self.id}", self.drawn()

    def drawn(self):
        return [draw["herd"] for draw in listing(self.data_folder, self.id, "draws")["draws"]]

    def visit(self, pattern):
        visits = zip(self.herds, pattern, strict=False)
        sent = [count(herd, int(letter == "P")) for herd, letter in visits if letter != "?"]
        self.send(*sent)
        return sent

    def exclude(self, herd):
        self.send(record("herd_exclusion", {"herd": herd, "reason": "Sold"}))

    def change(self, **changes):
        change_study(self.data_folder, COMMAND_LINE, self.id, changes)

    @property
    def results(self):
        return results_of(self.data_folder, self.id)

    @property
    def described(self):
        return describe_study(self.data_folder, COMMAND_LINE, self.id)


@pytest.fixture
def survey(data_folder):
    return Survey(data_folder)


@pytest.fixture
def analyse(tmp_path):
    def run_on(kind, content, *options):
        (tmp_path / "table").write_bytes(content)
        return run("analyse", kind, tmp_path / "table", *options, "--json")

    return run_on


def test_page_offers_to_stop_at_a_settled_verdict(survey, desk):
    survey.visit("A" * 14)
    assert "only to sharpen the estimate" in desk.read(survey.path)
    assert "Stop, as no visit" in desk.submit(survey.path, action="/stop-when-settled")
    assert survey.results.decision["verdict"] == "below"
    assert "There is no herd to visit" in desk.read(f"{survey.path}/visits")


def test_survey_that_can_only_end_inconclusive_is_not_said_to_have_a_verdict(data_folder, desk):
    survey = Survey(data_folder, min_herds=5, max_herds=12, threshold=0.2)
    survey.visit("AAPAAAAA")
    page = desk.read(survey.path)
    assert "no visit left can make this survey conclusive" in page
    assert "as the verdict is settled" not in page


@pytest.mark.parametrize(
    ("visits", "verdict", "words"), [(14, "below", "Stop, as no"), (6, None, "Closed before")]
)
def test_survey_closed_early_gets_its_bounds_and_any_verdict(survey, desk, visits, verdict, words):
    survey.visit("A" * visits)
    survey.change(closed=True)
    found = survey.results
    assert (found.decision["verdict"], found.estimates["lower"]) == (verdict, 0)
    assert (found.estimates["upper"] < 0.3) == bool(verdict)
    assert words in desk.read(survey.path)


def test_details_stay_editable_and_the_lock_lifts_when_nothing_counts(survey):
    (sent,) = survey.visit("A")
    survey.change(register=[farm | {"village": "Séno", "name": "New"} for farm in FARMS[::-1]])
    assert survey.drawn() == survey.herds
    assert survey.described["kit"]["farms"][0]["name"] == "New"
    for change in ({"register": FARMS[1:]}, {"settings": {"replacement": True}}):
        with pytest.raises(Conflict):
            survey.change(**change)
    survey.review(sent, "reject")
    survey.change(register=FARMS[1:], settings={"sensitivity": 0.48})
    assert survey.described["settings"]["sensitivity"] == 0.48


def test_kit_describes_only_the_farms_that_are_drawn_and_follows_exclusions(survey):
    before = survey.described
    assert json.dumps(before).count("Farm ") == 20
    survey.exclude(survey.herds[0])
    assert survey.described["revision"] > before["revision"]
    assert [farm["herd"] for farm in survey.described["kit"]["farms"]] == survey.drawn()


def test_neither_a_sync_nor_the_results_read_the_register(survey, monkeypatch):
    register = survey.results.study.register
    monkeypatch.setattr(type(register), "__iter__", lambda _: pytest.fail("It was unpacked."))
    survey.visit("AP")
    survey.send(count("stranger"))
    survey.exclude(survey.herds[5])
    assert len(survey.results.estimates["infested_herds"]) == 2


def test_every_infested_herd_is_listed_and_mapped(survey, desk):
    survey.visit("PP" + "A" * 10 + "P")
    undrawn = next(farm for farm in FARMS if farm["herd"] not in survey.herds)
    survey.send(count(survey.herds[2], observed_on="2026-06-16"), count(undrawn["herd"]))
    rows = csv_rows(survey.export("infested.csv"))
    assert [(row["draw"], row["unused_because"]) for row in rows] == [
        ("1", ""), ("2", ""), ("3", "repeat"), ("13", "beyond_horizon"), ("", "not_drawn"),
    ]  # fmt: skip
    page = desk.read(survey.path)
    assert [row["name"] in page for row in rows] == [True] * 5
    assert "5 of 5 have a position" in page
    assert undrawn["name"] not in json.dumps(survey.results.estimates)


@pytest.mark.parametrize("dialect", ["en", "fr"])
@pytest.mark.parametrize(
    "settings", [{"stop_when": "settled", "sensitivity": 0.975}, {"replacement": True, "batch": 3}]
)
def test_draws_table_gives_the_decision_back(data_folder, analyse, settings, dialect):
    survey = Survey(data_folder, **settings)
    survey.visit("PAPPPPPP?PPPP")
    survey.exclude(survey.herds[1])
    table = survey.export("draws.csv", dialect=dialect)
    assert printed_json(analyse("herds", table, "--threshold=30%")) == survey.results.decision
    assert printed_json(analyse("herds", table)) == survey.results.decision


def test_table_that_states_no_plan_needs_a_threshold(analyse):
    outcome = analyse("herds", b"herd,animals_examined,animals_infested\nA,30,0\n")
    assert outcome.exit_code != 0
    assert "--threshold" in outcome.stderr


@pytest.mark.parametrize("table", ["csv", "xlsx", "counts.csv", "infested.csv"])
def test_tables_that_are_not_in_draw_order_are_refused(survey, analyse, table):
    survey.visit("PAP")
    content = survey.export(table)
    assert "draws.csv" in analyse("herds", content, "--threshold=30%").stderr
    assert "counts.csv" in analyse("sentinel", content).stderr


def test_sentinel_counts_table_gives_the_result_back(data_folder, analyse, desk):
    study = Study(data_folder, "sentinel", {"first_month": 5, "last_month": 6}, FARMS[:3])
    a, b, c = (farm["herd"] for farm in FARMS[:3])
    may, earlier = {"observed_on": "2026-05-15"}, {"recorded_at": "2026-06-15T05:00:00Z"}
    study.send(
        count(a, 0, **may), count(a, 0), count(a, 1, **earlier), count(b, **may), count(b),
        count(c), count(c, observed_on="2026-09-01"), count("other", **may), count("other", 0),
    )  # fmt: skip
    table, estimates = study.export("counts.csv"), results_of(data_folder, study.id).estimates
    assert printed_json(analyse("sentinel", table)) == estimates
    assert [period["mean"] for period in estimates["periods"]] == [0.5, 1]
    assert sum(row["used"] == "TRUE" for row in csv_rows(table)) == 4
    assert "Farm 2! · 42 animals · 48.00200, -3.00000" in desk.read(f"/studies/{study.id}/visits")


def test_approving_does_not_hide_a_herd_that_holds_the_survey_up(survey, desk):
    sent = record("herd_unexamined", {"herd": survey.herds[0], "reason": "owner_refused"})
    survey.send(sent)
    survey.review(sent, "approve")
    assert "the survey is waiting for it" in desk.read(f"{survey.path}/review")
    assert "One herd could not be examined" in desk.read(survey.path)
    survey.exclude(survey.herds[0])
    assert "Nothing to review" in desk.read(f"{survey.path}/review")


def test_report_says_what_it_reflects_and_which_review_could_change_it(survey, desk):
    survey.visit("?" + "PPPPPP" + "AAAAAA")
    survey.exclude(survey.herds[12])
    few = {"herd": survey.herds[0], "animals_examined": 9, "animals_infested": 0}
    survey.send(record("herd_count", few, observed_on="2026-06-12"))
    assert "Only 9 animals were examined, in a herd of 42" in desk.read(f"{survey.path}/review")
    report = desk.read(f"{survey.path}/report")
    for text in (
        "One open review could change this result",
        "If this herd were infested: “Stop at draw 12: the prevalence is above",
        "First count 2026-06-12 Last count 2026-06-15 Herds in the register 60 Herds excluded 1",
        f"that it reflects {survey.results.head} Records that count 14",
    ):
        assert text in report
