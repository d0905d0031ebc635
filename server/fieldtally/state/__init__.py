"""Each study's current state, held in memory and rebuilt from the log whenever it is missing."""

from .cache import StudyStates
from .study import StudyState
from .writer import Writer

__all__ = ["StudyState", "StudyStates", "Writer"]
