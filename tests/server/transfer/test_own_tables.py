"""Whatever table a study writes, `analyse` reads it to the study's own result or refuses it."""

import json
import random
from itertools import product

import pytest

from fieldtally.transfer.exports import formats_of
from fieldtally_core.registry import protocol_named
from tests.core.cages import studies as cages
from tests.server.cli.commands import run
from tests.server.transfer.studies import Study, count, record

PLAN = {"min_herds": 4, "max_herds": 8, "stop_at": 2, "threshold": 0.3}
REGISTER = [{"herd": f"{number:03}", "village": "Séno"} for number in range(60)]


def files_of(study, protocol, folder):
    """Every download, of every kind of record and in both dialects, by a name that tells them."""
    protocol = protocol_named(protocol)
    asked = [(name, {}) for name in formats_of(protocol)]
    asked += [(name, {"dialect": "fr"}) for name in formats_of(protocol) if name.endswith("csv")]
    asked += [("csv", {"kind": kind}) for kind in protocol.own_kinds]
    for name, choices in asked:
        file = folder / "-".join([*choices.values(), name if "." in name else f"records.{name}"])
        file.write_bytes(study.export(name, **choices))
        yield file


def read_by(files, analysis, *options):
    """The result of each file that is not refused."""
    results = {}
    for file in files:
        outcome = run("analyse", analysis, file, *options, "--json")
        if outcome.exit_code == 0:
            results[file.name] = json.loads(outcome.stdout)
        else:
            assert outcome.stderr.startswith("Error: "), (file.name, outcome.exception)
    return results


def estimates_of(study):
    with study.data_folder.states.reading(study.id) as state:
        return json.loads(json.dumps(state.protocol.estimate(state.study, state.counted())))


def test_herd_survey(data_folder, tmp_path):
    study = Study(data_folder, "herds", PLAN | {"seed": 3}, REGISTER)
    with data_folder.states.reading(study.id) as state:
        herds = [draw.herd for draw in state.tally.draws()]
    study.send(
        record("herd_exclusion", {"herd": herds[0], "reason": "Sold"}),
        # The last draws are visited first.
        *(
            count(herd, int(at in (0, 5, 6)), observed_on=f"2026-06-{20 - at}")
            for at, herd in enumerate(herds)
        ),
        count(herds[1], 3, observed_on="2026-06-30"),
    )
    plan = [f"--{name.replace('_', '-')}={value}" for name, value in PLAN.items()]
    read = read_by(files_of(study, "herds", tmp_path), "herds", *plan)
    assert read == dict.fromkeys(["draws.csv", "fr-draws.csv"], study.decision)


def test_sentinel_herds(data_folder, tmp_path):
    study, chance = (
        Study(data_folder, "sentinel", {"last_month": 6}, REGISTER[:5]),
        random.Random(1),
    )
    study.send(
        *(
            count(f"{herd:03}", chance.randrange(2), observed_on=f"{year}-0{month}-{day}")
            for herd, year, month, day in product(range(6), (2025, 2026), range(3, 8), (10, 20))
        )
    )
    read = read_by(files_of(study, "sentinel", tmp_path), "sentinel")
    periods = {name: result["periods"] for name, result in read.items()}
    assert periods == dict.fromkeys(["counts.csv", "fr-counts.csv"], estimates_of(study)["periods"])


def test_trapping(data_folder, tmp_path):
    study, chance = Study(data_folder, "traps", {"plot_area_m2": 100}, []), random.Random(1)
    nights = [f"{year}-11-{day}" for year in (2024, 2025, 2026) for day in (10, 11, 13)]
    study.send(
        *(
            record("capture", {"tag": f"K{tag}", "trap": f"B{tag % 9 + 1}"}, observed_on=night)
            for night, tag in product(nights, range(20))
            if chance.random() < 0.4
        ),
        *(
            record("trap_round", {"empty": ["A1"]}, observed_on=f"2026-11-{d}")
            for d in range(10, 14)
        ),
        record("trap_round", {"not_set": ["A1"]}, observed_on="2026-11-14"),
        record("tag_merge", {"tag": "K1", "same_as": "K10", "reason": "Misread"}),
        *(
            record(
                "habitat_plot", {"plot": f"P{n}", "use": use, "small_trees": n, "large_trees": 2}
            )
            for n, use in enumerate(["used", "unused"] * 3)
        ),
    )
    files, estimates = list(files_of(study, "traps", tmp_path)), estimates_of(study)
    [species] = estimates["species"]
    tables = [file for file in files if file.suffix != ".inp"]

    closed = read_by(tables, "closed", "--session", "2026-11-10")
    closed |= read_by([tmp_path / "closed.inp"], "closed")
    assert list(closed) == ["captures.csv", "fr-captures.csv", "closed.inp"]
    for result in closed.values():
        assert result["counts"] == species["sessions"][-1]["closed"]["counts"]
        assert result["abundance"] == pytest.approx(species["sessions"][-1]["abundance"])

    opened = read_by([*tables, tmp_path / "open.inp"], "open")
    assert list(opened) == ["captures.csv", "fr-captures.csv", "open.inp"]
    for result in opened.values():
        found, own = (one["cjs"]["models"]["phi(.) p(.)"] for one in (result, species["open"]))
        assert found["AICc"] == pytest.approx(own["AICc"], abs=1e-4)

    assert read_by(files, "habitat") == {}
    habitat = read_by(files, "habitat", "--plot-area", "100")
    assert list(habitat.values()) == [estimates["habitat"]] * 2


def test_cages(data_folder, tmp_path):
    study = Study(data_folder, "cages", {}, [{"site": "T"}])
    readings = "".join(
        f"2010-06-{day:02} {hour:02}:00,{hour}.5\n" for day, hour in product(range(1, 4), range(24))
    )
    sent = [
        cages.placing(),
        cages.check(1),
        cages.check(1, "2010-06-25"),
        cages.check(2, "2010-07-13", cages.counts(5, 8, 2, 9, 1)),
        cages.result(2, moulted=10, dead=3),
        cages.logger_file(f"time,temperature (°C)\n{readings}".encode()),
    ]
    study.send(*(one.to_json() for one in sent))
    files = list(files_of(study, "cages", tmp_path))

    def rates(result):
        return [
            (c["moult_rate"], c["death_rate"])
            for c in result["cages"]
            if c["left_out"] != "lifted_twice"
        ]

    read = {name: rates(result) for name, result in read_by(files, "cages").items()}
    assert read == dict.fromkeys(["cages.csv", "fr-cages.csv"], rates(estimates_of(study)))
    logged = {n: (r["readings"], r["mean_c"]) for n, r in read_by(files, "logger").items()}
    assert logged == dict.fromkeys(["temperatures.csv", "fr-temperatures.csv"], (72, 12.0))
