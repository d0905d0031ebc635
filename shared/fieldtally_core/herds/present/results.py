"""A herd survey's results, in words and plots."""

from collections.abc import Iterator

from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section
from ...reporting.language import Translator
from ..models.inference import verdict_ranks
from ..settings import PLAN_SETTINGS, Plan
from .herd_lists import herd_table, infested_section
from .plots import bounds_plot, path_plot
from .wording import confidence, prevalence_text

_SHARES = ("threshold", "alpha", "sensitivity", "specificity")


def summary(plan: Plan, decision: Json, t: Translator) -> str:
    settled = decision.get("settled")
    if decision["status"] == "stop":
        return t(
            "herds.summary.settled" if decision.get("provisional") else "herds.summary.stop",
            n=t.number(decision["n"]),
            finding=_finding(plan, decision, t),
            estimate=prevalence_text(decision["estimate"], t),
        )
    if settled:
        key = "no_verdict_to_come" if settled["verdict"] == "inconclusive" else "may_stop"
        return t(f"herds.summary.{key}", finding=_finding(plan, settled, t))
    if not decision["needed"]:
        return t("herds.summary.out_of_draws")
    if plan.stop_when == "settled":
        return t("herds.summary.unsettled", count=len(decision["needed"]))
    return t(
        "herds.summary.continue",
        count=len(decision["needed"]),
        horizon=t.number(decision["horizon"]),
    )


def survey_document(plan: Plan, decision: Json, found: Json, t: Translator) -> Document:
    """`found` is what `findings` gives, and what its source adds; it may be empty."""
    headline, known = summary(plan, decision, t), decision | found | (decision["settled"] or {})
    if decision["settled"] and decision["status"] != "stop":
        known["estimate"] = found.get("counted_share")
    if found.get("closed") and decision["status"] != "stop":
        headline = t("herds.summary.closed", **_bounds(plan, found, t))
    sections = [
        Section("", list(_warnings(plan, known, t))),
        Section(t("herds.section.prevalence"), list(_prevalence(plan, known, t))),
        infested_section(found, t),
        Section(t("herds.section.progress"), list(_progress(plan, decision, found, t))),
        Section(t("herds.section.survey"), list(_survey(found, t))),
        Section(t("herds.section.published"), list(_published(plan, decision, t))),
    ]
    return Document(headline, [one for one in sections if one.blocks], methods(plan, t))


def methods(plan: Plan, t: Translator) -> list[str]:
    words = dict(zip(PLAN_SETTINGS, (value for _, value in settings_rows(plan, t)), strict=True))
    drawn = "finite" if plan.zone_herds else "replacement"
    paragraphs = [
        [f"draws.{drawn}", "plan", *(["batch"] if plan.batch > 1 else [])],
        ["estimate"],
        ["bounds", f"verdict.{drawn}"],
        ["settled", *(["stop_settled"] if plan.stop_when == "settled" else [])],
        ["source"],
    ]
    return [" ".join(t(f"herds.methods.{key}", **words) for key in keys) for keys in paragraphs]


def settings_rows(plan: Plan, t: Translator) -> list[tuple[str, str]]:
    def text(name: str) -> str:
        value = getattr(plan, name)
        if name == "stop_when":
            return t(f"choice.stop_when.{value}")
        if name == "zone_herds" and not value:
            return t("herds.with_replacement")
        return t.share(value) if name in _SHARES else t.number(value)

    return [(t(f"herds.setting.{name}"), text(name)) for name in PLAN_SETTINGS]


def plan_warnings(plan: Plan, t: Translator) -> Iterator[Paragraph]:
    if verdict_ranks(plan)[1] > plan.max_herds:
        yield Paragraph(t("herds.note.never_below", threshold=t.share(plan.threshold)), True)


def _bounds(plan: Plan, figures: Json, t: Translator) -> dict[str, str]:
    limits = {name: prevalence_text(figures[name], t) for name in ("lower", "upper")}
    return {**limits, "level": confidence(plan, t), "threshold": t.share(plan.threshold)}


def _finding(plan: Plan, figures: Json, t: Translator) -> str:
    return t(f"herds.finding.{figures['verdict']}", **_bounds(plan, figures, t))


def _warnings(plan: Plan, known: Json, t: Translator) -> Iterator[Paragraph]:
    yield from plan_warnings(plan, t)
    if risks := known.get("real_risks"):
        words = {name: t.percent(risk) for name, risk in risks.items()}
        size, alpha = t.number(known["register_size"]), t.share(plan.alpha)
        yield Paragraph(t("herds.note.small_register", size=size, alpha=alpha, **words), True)
    if missing := known.get("missing_draws"):
        yield Paragraph(t("herds.note.out_of_reserves", count=missing), True)
    if spoilt := known.get("spoilt_numbers"):
        yield Paragraph(t("herds.note.spoilt", count=len(spoilt), herd=spoilt[0]), True)
    if beyond := known.get("rows_beyond_maximum"):
        yield Paragraph(t("herds.note.rows_beyond", count=beyond), True)
    if names := known.get("other_settings"):
        yield Paragraph(t("herds.note.other_settings", names=", ".join(names)), True)


def _prevalence(plan: Plan, known: Json, t: Translator) -> Iterator[Block]:
    if known.get("upper") is None:
        return
    level, provisional = confidence(plan, t), known.get("provisional", known["status"] != "stop")
    estimate = "herds.fact.provisional" if provisional else "herds.fact.estimate"
    yield Facts(
        [
            (t("herds.fact.verdict"), t(f"herds.outcome.{known['verdict'] or 'none'}")),
            (t(estimate), prevalence_text(known.get("estimate"), t)),
            (t("herds.fact.lower", level=level), prevalence_text(known["lower"], t)),
            (t("herds.fact.upper", level=level), prevalence_text(known["upper"], t)),
        ]
    )
    if (least := known.get("least_sensitivity")) is not None:
        words = {"sensitivity": t.share(plan.sensitivity), "least": t.share(least)}
        perfect = plan.sensitivity == 1
        cited = f" {t('herds.note.perfect_count')}" if perfect else ""
        yield Paragraph(t("herds.note.holds", **words) + cited, warning=perfect)
    yield bounds_plot(plan, known, t)
    if provisional:
        yield Paragraph(t("herds.note.early_bounds"))
    elif not known["lower"] <= known["estimate"] <= known["upper"]:
        yield Paragraph(t("herds.note.estimate_outside"), warning=True)


def _progress(plan: Plan, decision: Json, found: Json, t: Translator) -> Iterator[Block]:
    facts = {"visited": t.number(found.get("herds_visited"))}
    going_on = decision["status"] == "continue" and not found.get("closed")
    unsettled = going_on and not decision.get("settled")
    if unsettled:
        facts["if_clean"] = t.number(found.get("visits_if_clean"))
    if going_on and plan.stop_when == "plan":
        facts["needed"] = t.number(len(decision["needed"]))
        facts["horizon"] = t.number(decision["horizon"])
    if unsettled:
        facts["provisional"] = prevalence_text(found.get("estimate"), t)
    infested = [draw["position"] for draw in found.get("infested_draws", [])]
    facts["infested"] = t.number(len(infested) if found else decision["infested"])
    yield Facts([(t(f"herds.fact.{name}"), value) for name, value in facts.items()])
    if unsettled:
        yield Paragraph(t("herds.note.provisional", n=t.number(decision["n"])))
    if going_on and (awaited := found.get("not_examined")):
        yield Paragraph(t("herds.note.not_examined", count=len(awaited)), warning=True)
        rows = [herd | {"reason": t(f"choice.reason.{herd['reason']}")} for herd in awaited]
        yield herd_table(t("herds.table.not_examined"), ("herd", "village", "reason"), rows, t)
    if found:
        # Once the herds not counted cannot matter, the path is drawn across them.
        reached = found["last_counted"] if decision["settled"] else decision["n"]
        yield path_plot(plan, reached, decision["horizon"], infested, t)


def _survey(found: Json, t: Translator) -> Iterator[Block]:
    if "register_size" not in found:
        return
    excluded = found["excluded"]
    facts = {
        "looked_for": found.get("looked_for") or t("herds.warbles"),
        **{name: found[name] for name in ("first_day", "last_day") if found[name]},
        "register_size": t.number(found["register_size"]),
        "excluded": t.number(len(excluded)),
    }
    yield Facts([(t(f"herds.fact.{name}"), value) for name, value in facts.items()])
    if excluded:
        yield herd_table(t("herds.table.excluded"), ("herd", "village", "reason"), excluded, t)


def _published(plan: Plan, decision: Json, t: Translator) -> Iterator[Block]:
    if not (published := decision.get("published")):
        return
    outcome = "rejected" if published["reject"] else "not_rejected"
    hypothesis = t("herds.fact.hypothesis", threshold=t.share(plan.threshold))
    yield Facts(
        [
            (t("herds.fact.sd"), prevalence_text(published["sd"], t)),
            (t("herds.fact.normal_upper"), prevalence_text(published["upper"], t)),
            (hypothesis, t(f"herds.outcome.{outcome}")),
        ]
    )
    yield Paragraph(t("herds.note.published"))
