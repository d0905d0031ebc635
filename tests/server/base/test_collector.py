"""Short pauses must not cost memory."""

import gc
import weakref
from contextlib import closing
from types import SimpleNamespace

import pytest

from fieldtally.base import collector as module
from fieldtally.base.collector import LATEST_SECONDS, QUIET_SECONDS, Collector
from fieldtally.data_folder import DataFolder
from fieldtally.review.cache import card_of
from fieldtally.state import cache
from tests.bench.workloads import ZONE, fill


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=1, monotonic=lambda: clock.now)
    monkeypatch.setattr(module, "time", clock)
    return clock


@pytest.fixture
def collector(clock):
    collector = Collector()
    gc.callbacks.append(collector.freeze_survivors)
    yield collector
    gc.callbacks.remove(collector.freeze_survivors)
    gc.unfreeze()


def old_garbage():
    cycle = Cycle()
    gc.collect()
    return weakref.ref(cycle)


def test_new_garbage_goes_at_once_and_old_when_the_server_is_quiet(collector, clock):
    old, new = old_garbage(), weakref.ref(Cycle())
    gc.collect()
    collector.collect_if_due()
    assert (bool(old()), bool(new())) == (True, False)
    clock.now += QUIET_SECONDS
    collector.collect_if_due()
    assert old() is None


def test_a_server_that_is_never_quiet_collects_too(collector, clock):
    old = old_garbage()
    for seconds, kept in ((LATEST_SECONDS - 1, True), (1, False)):
        clock.now += seconds
        collector.note_request()
        collector.collect_if_due()
        assert bool(old()) == kept


@pytest.mark.parametrize("protocol", ["herds", "traps", "cages"])
def test_a_dropped_state_is_freed_without_a_collection(collector, tmp_path, monkeypatch, protocol):
    monkeypatch.setattr(cache, "MAX_CACHED_BYTES", 0)
    register = ZONE[:1000] if protocol == "herds" else None
    study, other = (fill(tmp_path, protocol, size, register)[0] for size in (220, 0))
    with closing(DataFolder(tmp_path)) as folder:
        with folder.states.reading(study) as state:
            card_of(state)
            parts = [weakref.ref(part) for part in (state, state.ledger, state.tally)]
        del state
        gc.collect()
        folder.states.protocol(other)
        assert [part() for part in parts] == [None] * 3
