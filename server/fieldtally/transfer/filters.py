"""Which days and which team a download is limited to."""

from collections.abc import Mapping
from dataclasses import dataclass

from fieldtally_core.records.names import name_key
from fieldtally_core.records.problems import InputError

from ..state import StudyState


@dataclass(frozen=True)
class Filter:
    """Both days are included. `team` is a name as the `team` column shows it, in any case."""

    since: str | None = None
    until: str | None = None
    team: str | None = None

    def __bool__(self) -> bool:
        return bool(self.since or self.until or self.team)

    def check(self, teams: Mapping[str, str]) -> None:
        """A slip of the hand must not pass for a period or a team with no records."""
        if self.since and self.until and self.since > self.until:
            raise InputError("period_backwards", first=self.since, last=self.until)
        known = sorted(set(teams.values()))
        if self.team and not any(map(self._is_team, known)):
            raise InputError("team_unknown", name=self.team[:100], teams=", ".join(known) or "—")

    def keeps(self, day: str | None, team: str | None) -> bool:
        """What has no day or no team is left out by a limit on that."""
        if self.since and not (day and day >= self.since):
            return False
        if self.until and not (day and day <= self.until):
            return False
        return not self.team or self._is_team(team or "")

    def _is_team(self, name: str) -> bool:
        return name_key(name) == name_key(self.team or "")


EVERYTHING = Filter()


def teams_of(state: StudyState) -> dict[str, str]:
    """By record that counts, who sent its first version: a correction leaves it the team's."""
    teams = {}
    for record in state.ledger.counting.values():
        first = next(iter(state.ledger.family(record.id))) if record.supersedes else record.id
        teams[record.id] = state.arrivals.get(first, state.arrivals[record.id]).author
    return teams
