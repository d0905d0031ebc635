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


COMMAND_LINE = Actor("command-line", "Command line", "coordinator")
