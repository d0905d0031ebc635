"""Who is acting."""

from dataclasses import dataclass
from typing import Literal

Role = Literal["coordinator", "viewer", "tablet"]


@dataclass(frozen=True, slots=True)
class Actor:
    id: str
    name: str
    role: Role
    study_id: str | None = None
    """The one study that a tablet may reach."""
    studies: frozenset[str] | None = None
    """Those that a coordinator or a reader is limited to; None for all, present and future."""
    account_id: str | None = None
    """The account that is signed in, or that owns the token."""

    @property
    def is_administrator(self) -> bool:
        """A coordinator of all studies also runs the server."""
        return self.role == "coordinator" and self.studies is None

    def reaches(self, study_id: str) -> bool:
        if self.role == "tablet":
            return study_id == self.study_id
        return self.studies is None or study_id in self.studies


COMMAND_LINE = Actor("command-line", "Command line", "coordinator")
