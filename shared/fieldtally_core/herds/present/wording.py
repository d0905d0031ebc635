"""How the herd pages write proportions."""

from ...reporting.language import Translator
from ..settings import Plan


def prevalence_text(prevalence: float | None, t: Translator) -> str:
    """With more decimals for the small values that surveillance deals in."""
    tiny = prevalence is not None and 0 < prevalence < 0.001
    return t.percent(prevalence, 3 if tiny else 2)


def confidence(plan: Plan, t: Translator) -> str:
    return t.share(1 - plan.alpha)
