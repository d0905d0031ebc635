"""Each study's current state, held in memory and rebuilt from the log whenever it is missing."""

from .cache import Views
from .view import StudyView
from .writer import Writer

__all__ = ["StudyView", "Views", "Writer"]
