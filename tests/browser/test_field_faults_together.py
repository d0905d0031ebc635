"""The real sync code under every fault at once."""

import random
from concurrent.futures import ThreadPoolExecutor

from tests.browser.herd_survey import count, listed
from tests.browser.tablet import Tablet


class Mischief:
    """Drops, repeats and delays requests, and loses replies, in a seeded order."""

    FAULTS = ("drop", "lose reply", "repeat", "delay", "deliver")

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.met = []
        self.delayed = []
        self._deck = []

    def __call__(self, request):
        self._deck = self._deck or self.random.sample(self.FAULTS, len(self.FAULTS))
        fault = self._deck.pop()
        self.met.append(fault)
        if fault == "delay":
            self.delayed.append(request)
        if fault in ("drop", "delay"):
            return None
        with ThreadPoolExecutor(8) as pool:
            answer, *_ = pool.map(lambda _: request.forward(), range(8 if fault == "repeat" else 1))
        while self.delayed:
            self.delayed.pop().forward()
        return None if fault == "lose reply" else answer


def test_every_saved_record_arrives_once_through_a_bad_network_and_a_killed_browser(
    mortal_browser, survey, network
):
    tablet = Tablet(mortal_browser.start().new_page(), network.url).enrol(survey.invite(), "A")
    mischief = Mischief(seed=6)
    network.on_sync(mischief)
    expected = {}
    for step, herd in enumerate(survey.herds[:9], start=1):
        count(tablet, herd, examined=step)
        expected[herd] = step
        if step % 4 == 0:
            mortal_browser.kill()
            tablet = Tablet(mortal_browser.start().new_page(), network.url).open()
        if step % 3 == 0:
            corrected = mischief.random.choice(sorted(expected))
            expected[corrected] = 100 + step
            tablet.open_record(corrected)
            tablet.tap("Correct")
            tablet.fill({"Animals examined": expected[corrected]})
            tablet.save()
            tablet.home()
        tablet.tap("Sync")
    assert set(mischief.met) == set(Mischief.FAULTS)

    network.mend()
    tablet.sync()
    counts = [record["data"] for record in survey.records()]
    assert sorted((c["herd"], c["animals_examined"]) for c in counts) == sorted(expected.items())
    assert survey.tablets()["A"]["records"] == 12
    assert listed(tablet) == sorted(survey.herds[9:12])
    assert tablet.crashes == []
