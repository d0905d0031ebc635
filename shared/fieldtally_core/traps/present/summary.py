"""The advice as one plain sentence."""

import math

from ...records.problems import Json
from ...reporting.language import Translator
from ..settings import Plan


def summary(plan: Plan, decision: Json, t: Translator) -> str:
    advice = t(
        f"traps.advice.{decision['reason']}",
        count=decision["awaited" if decision["reason"].endswith("awaited") else "nights"],
        least=plan.min_nights,
    )
    sentences = [advice]
    if first := decision["scope"]:
        # With no clock, a misdated record looks like a new session: the reader has to see it.
        dates = {"first": first, "last": decision["last_night"]}
        sentences.append(t("traps.session_dates", count=decision["nights"], **dates))
    if decision["estimate"] is not None:
        about = t(
            "traps.about",
            estimate=t.number(round_half_up(decision["estimate"])),
            lower=t.number(math.floor(decision["lower"])),
            upper=t.number(math.ceil(decision["upper"])),
        )
        sentences.append(about)
    return " ".join(sentences)


def round_half_up(animals: float) -> int:
    """As the tablet does. The estimate often ends in a half."""
    return math.floor(animals + 0.5)
