"""Finding records by what the register and the protocol know of them."""

import re

from tests.survey import REGISTER, count


def listed(desk, zone, query):
    return sorted(re.findall(r">Herd ([0-9]+)</a>", desk.get(f"{zone.path}/records?{query}").text))


def test_records_are_found_by_their_herd_s_village(desk, zone):
    zone.visit("AAAAA")
    villages = {row["herd"]: row["village"] for row in REGISTER}
    village = villages[zone.herds[0]]
    there = sorted(herd for herd in zone.herds[:5] if villages[herd] == village)
    assert len(there) < 5
    assert listed(desk, zone, f"area={village.upper()}") == there
    assert zone.herds[0] in listed(desk, zone, f"words={village.split()[0].lower()}")
    assert village in desk.read(f"{zone.path}/records?words={zone.herds[0]}")


def test_the_list_narrows_to_infested_herds(desk, zone):
    zone.visit("APAAP")
    address = desk.link(f"{zone.path}/records", "Infested")
    assert listed(desk, zone, address.partition("?")[2]) == sorted(zone.herds[1:5:3])


def test_counts_is_said_only_of_what_bears_on_the_result(desk, zone):
    zone.visit("APAAPA")
    stray = zone.send(count(zone.undrawn))
    assert listed(desk, zone, "show=counts") == sorted(zone.herds[:5])
    assert listed(desk, zone, "show=unused") == sorted([zone.herds[5], zone.undrawn])
    page = desk.read(f"{zone.path}/records/{stray['id']}")
    assert "Not used The herd was not drawn" in page
    assert "Counts" not in page
