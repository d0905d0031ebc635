"""Which zone and year a study is of, and its copy for the next year."""

import re
from collections import Counter
from typing import Any

from fieldtally_core.records.problems import InputError, Json

from ..base import clock
from ..base.actors import Actor
from ..data_folder import DataFolder
from ..state import StudyState
from .setup import create_study

_YEARS = re.compile(r"(?<![^\W_])((?:19|20)\d\d)(?:([-–/])((?:19|20)?\d\d))?(?![^\W_]|[-–/]\d)")
"""2026, 2026-2027 or 2026/27."""
_LONGEST_NAME = 200


def zone_and_year(state: StudyState) -> tuple[str, int]:
    """As its settings say; otherwise from its name, its first day or its records."""
    name, settings = state.study.name, state.study.settings
    bare = " ".join(re.sub(r"\(\s*\)", "", _YEARS.sub("", name)).split()).strip(" ,;:-–—/_")
    return settings.get("zone") or bare or name, settings.get("year") or _likely_year(state)


def next_season(folder: DataFolder, study_id: str) -> Json:
    """The arguments of `create_study` for a year later. With no seed, the draws are fresh."""
    with folder.states.reading(study_id) as state:
        study, (zone, year) = state.study, zone_and_year(state)
    settings = {name: value for name, value in study.settings.items() if name != "seed"}
    for name in ("opens_on", "closes_on"):
        if day := settings.get(name):
            settings[name] = f"{int(day[:4]) + 1}{day[4:].replace('-02-29', '-02-28')}"
    name, dated = _YEARS.subn(_a_year_later, study.name)
    return {
        "name": name if dated else f"{name[: _LONGEST_NAME - 5]} {year + 1}",
        "protocol": study.protocol,
        "settings": settings | {"zone": zone, "year": year + 1},
        "register": list(study.register),
    }


def copy_study(folder: DataFolder, actor: Actor, study_id: str, changes: Json) -> str:
    """`changes` are to `name`, `register` and any `settings`. Returns the copy's id.

    It has no record and no tablet. Whoever reaches the original reaches it.
    """
    copy: dict[str, Any] = next_season(folder, study_id)
    if not isinstance(settings := changes.get("settings", {}), dict):
        raise InputError("not_an_object", "settings")
    copy |= changes | {"settings": copy["settings"] | settings}
    copy_id = create_study(folder, actor, **copy)
    with folder.store.writing():
        for account in folder.store.accounts.all():
            if study_id in (account.studies or ()):
                folder.store.accounts.grant(account.id, copy_id)
    return copy_id


def _likely_year(state: StudyState) -> int:
    if named := _YEARS.search(state.study.name):
        return int(named[1])
    if day := state.study.settings.get("opens_on"):
        return int(day[:4])
    # The commonest, which one mistyped date cannot move.
    years = Counter(record.observed_on[:4] for record in state.ledger.counting.values())
    return int(max(sorted(years), key=years.__getitem__, default=clock.now()[:4]))


def _a_year_later(years: re.Match[str]) -> str:
    first, dash, last = years.groups()
    end = dash + f"{int(last) + 1:02}"[-len(last) :] if last else ""
    return f"{int(first) + 1}{end}"
