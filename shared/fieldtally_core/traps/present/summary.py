"""The advice as one plain sentence. A decision from the history may lack the newer keys."""

import math

from ...protocol import Study
from ...records.problems import Json
from ...reporting.language import Translator
from ..settings import Plan


def summary(study: Study, decision: Json, t: Translator) -> str:
    sentences = [advice_text(study, decision, t)]
    block = decision.get("block")
    done = [one["block"] for one in decision.get("blocks", ()) if one["status"] == "stop"]
    if done and not decision["nights"]:
        sentences = [t("traps.advice.next_block", done=", ".join(done), block=block)]
    if first := decision["scope"]:
        # With no clock, a misdated record looks like a new session: the reader has to see it.
        last = decision["last_night"]
        sentences.append(
            t("traps.session_dates", count=1 + (first != last), first=first, last=last)
        )
    if decision["estimate"] is not None:
        about = t(
            "traps.about",
            estimate=t.number(round_half_up(decision["estimate"])),
            lower=t.number(math.floor(decision["lower"])),
            upper=t.number(math.ceil(decision["upper"])),
        )
        sentences += [t("traps.of_block", block=block), about] if block else [about]
    elif block and decision["nights"]:
        sentences.append(t("traps.of_block", block=block))
    return " ".join(sentences)


def advice_text(study: Study, advice: Json, t: Translator) -> str:
    if count := advice.get("unreported"):
        text = t("traps.advice.unreported", count=count, day=advice["unreported_on"])
        whose = _whose(advice["unreported_areas"], teams_by_area(study))
        return f"{text} {t('traps.unreported_in', whose=whose)}" if whose else text
    return t(
        f"traps.advice.{advice['reason']}",
        count=advice["awaited" if advice["reason"].endswith("awaited") else "nights"],
        least=study.derive(_plan).min_nights,
    )


def _plan(study: Study) -> Plan:
    return Plan.of(study.settings)


def teams_by_area(study: Study) -> dict[str, str]:
    teams: dict[str, list[str]] = {}
    for tablet, areas in study.assignments.items():
        for area in areas if tablet in study.teams else ():
            teams.setdefault(area, []).append(study.teams[tablet])
    return {area: " / ".join(sorted(names)) for area, names in teams.items()}


def _whose(areas: list[str], teams: dict[str, str]) -> str:
    """`Team B (G, H); K`."""
    by_team: dict[str, list[str]] = {}
    for area in areas:
        by_team.setdefault(teams.get(area, ""), []).append(area)
    return "; ".join(
        f"{team} ({', '.join(own)})" if team else ", ".join(own) for team, own in by_team.items()
    )


def round_half_up(animals: float) -> int:
    """As the tablet does."""
    return math.floor(animals + 0.5)
