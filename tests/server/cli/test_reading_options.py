"""What every `analyse` does with any table: choose rows, and say what it did not read."""

from tests.server.cli.commands import printed_json

PLAN = ("--threshold", "0.05", "--min-herds", "2")
ZONES = """Zone,herd,animals_examined,animals_infested,Vet
North,H1,30,1,Ana
South,H2,30,0,Ana
NORTH ,H3,30,2,Ana
East,H4,30,0,Ana
"""


def test_columns_that_were_not_read_are_listed(analyse_text):
    note = "These columns were not read: Zone, Vet."
    assert note in analyse_text("herds", "a.csv", ZONES, *PLAN).stdout
    outcome = analyse_text("herds", "a.csv", ZONES, *PLAN, "--json")
    pooled, unread = outcome.stderr.splitlines()
    assert (printed_json(outcome)["infested"], unread) == (2, note)
    assert 'East, North, South. To read one, give --where "Zone=East"' in pooled


def test_where_picks_the_rows_of_one_site_whatever_its_case(analyse_text):
    outcome = analyse_text("herds", "a.csv", ZONES, *PLAN, "--where", "zone=north", "--json")
    assert (printed_json(outcome)["n"], printed_json(outcome)["infested"]) == (2, 2)
    assert outcome.stderr.strip() == "This column was not read: Vet."


def test_where_lists_what_there_is_when_it_finds_nothing(analyse_text):
    outcome = analyse_text("herds", "a.csv", ZONES, *PLAN, "--where", "Zone=West")
    assert (outcome.exit_code, "East, North, South" in outcome.output) == (1, True)
    outcome = analyse_text("herds", "a.csv", ZONES, *PLAN, "--where", "Area=West")
    assert (outcome.exit_code, "the headers are: Zone, herd" in outcome.output) == (1, True)
