"""Whether it is the server's clock that is wrong, going by the tablets' clocks."""

from datetime import timedelta
from statistics import median_low

from ..base import clock
from ..data_folder import DataFolder

_APART_SECONDS = 3600
_RECENT = timedelta(days=2)


def server_clock_error(folder: DataFolder) -> int | None:
    """How many seconds ahead it is, if most tablets heard lately, and two at least, agree on it."""
    heard = folder.store.tablets.heard_between(clock.now(-_RECENT), clock.now())
    # A tablet in two studies has a row in each.
    errors = {one.name: one.clock_error_s for one in heard if one.clock_error_s is not None}
    if not errors:
        return None
    usual = median_low(errors.values())
    agreeing = sum(abs(error - usual) <= _APART_SECONDS for error in errors.values())
    wrong = abs(usual) > _APART_SECONDS and agreeing >= 2 and 2 * agreeing > len(errors)
    return -usual if wrong else None
