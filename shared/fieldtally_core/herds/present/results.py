"""A herd survey's results, in words and plots."""

from collections.abc import Iterator

from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section, Table
from ...reporting.language import MISSING, Translator
from ..settings import PLAN_SETTINGS, Plan
from .plots import bounds_plot, path_plot
from .wording import confidence, prevalence_text

_SHARES = ("threshold", "alpha", "sensitivity", "specificity")


def summary(plan: Plan, decision: Json, t: Translator) -> str:
    if decision["status"] == "stop":
        return t(
            f"herds.summary.{decision['verdict']}",
            threshold=t.share(plan.threshold),
            n=t.number(decision["n"]),
            **{name: prevalence_text(decision[name], t) for name in ("estimate", "lower", "upper")},
        )
    if not decision["needed"]:
        return t("herds.summary.out_of_draws")
    return t(
        "herds.summary.continue",
        count=len(decision["needed"]),
        horizon=t.number(decision["horizon"]),
    )


def survey_document(plan: Plan, decision: Json, found: Json, t: Translator) -> Document:
    """`found` is what `findings` gives, and what its source adds; it may be empty."""
    sections = [Section(t("herds.section.progress"), list(_progress(plan, decision, found, t)))]
    if decision["status"] == "stop":
        sections.insert(0, Section(t("herds.section.prevalence"), _prevalence(plan, decision, t)))
        sections.append(Section(t("herds.section.published"), _published(plan, decision, t)))
    return Document(summary(plan, decision, t), sections, methods(plan, t))


def methods(plan: Plan, t: Translator) -> list[str]:
    words = dict(zip(PLAN_SETTINGS, (value for _, value in settings_rows(plan, t)), strict=True))
    rule = t("herds.methods.plan", **words)
    return [
        f"{rule} {t('herds.methods.batch', **words)}" if plan.batch > 1 else rule,
        t("herds.methods.estimate", **words),
        t("herds.methods.bounds", **words),
        t("herds.methods.source"),
    ]


def settings_rows(plan: Plan, t: Translator) -> list[tuple[str, str]]:
    values = {name: getattr(plan, name) for name in PLAN_SETTINGS}
    return [
        (t(f"herds.setting.{name}"), t.share(value) if name in _SHARES else t.number(value))
        for name, value in values.items()
    ]


def _prevalence(plan: Plan, decision: Json, t: Translator) -> list[Block]:
    level = confidence(plan, t)
    facts = [
        (t("herds.fact.verdict"), t(f"herds.outcome.{decision['verdict']}")),
        (t("herds.fact.estimate"), prevalence_text(decision["estimate"], t)),
        (t("herds.fact.lower", level=level), prevalence_text(decision["lower"], t)),
        (t("herds.fact.upper", level=level), prevalence_text(decision["upper"], t)),
    ]
    blocks: list[Block] = [Facts(facts), bounds_plot(plan, decision, t)]
    if not decision["lower"] <= decision["estimate"] <= decision["upper"]:
        blocks.append(Paragraph(t("herds.note.estimate_outside"), warning=True))
    return blocks


def _progress(plan: Plan, decision: Json, found: Json, t: Translator) -> Iterator[Block]:
    if missing := decision.get("missing_draws"):
        yield Paragraph(t("herds.note.out_of_reserves", count=missing), warning=True)
    if spoilt := found.get("spoilt_numbers"):
        yield Paragraph(t("herds.note.spoilt", count=len(spoilt), herd=spoilt[0]), warning=True)
    if beyond := found.get("rows_beyond_maximum"):
        yield Paragraph(t("herds.note.rows_beyond", count=beyond), warning=True)
    facts = [
        (t("herds.fact.n"), t.number(decision["n"])),
        (t("herds.fact.infested"), t.number(decision["infested"])),
        (t("herds.fact.visited"), t.number(found.get("herds_visited"))),
    ]
    going_on = decision["status"] == "continue"
    if going_on:
        facts.append((t("herds.fact.needed"), t.number(len(decision["needed"]))))
        facts.append((t("herds.fact.horizon"), t.number(decision["horizon"])))
        facts.append((t("herds.fact.provisional"), prevalence_text(found.get("estimate"), t)))
    yield Facts(facts)
    if going_on:
        yield Paragraph(t("herds.note.provisional"))
    infested = found.get("infested_draws", [])
    if found:
        yield path_plot(plan, decision, [draw["position"] for draw in infested], t)
    yield from _herd_table("infested", ("position", "herd", "village"), infested, t)
    yield from _herd_table("excluded", ("herd", "village", "reason"), found.get("excluded", []), t)


def _herd_table(
    name: str, columns: tuple[str, ...], herds: list[Json], t: Translator
) -> Iterator[Table]:
    if herds:
        shown = [column for column in columns if any(herd[column] for herd in herds)]
        yield Table(
            t(f"herds.table.{name}"),
            [t(f"herds.column.{column}") for column in shown],
            [[str(herd[column] or MISSING) for column in shown] for herd in herds],
            folded=len(herds) > 12,
        )


def _published(plan: Plan, decision: Json, t: Translator) -> list[Block]:
    published = decision["published"]
    outcome = "rejected" if published["reject"] else "not_rejected"
    facts = [
        (t("herds.fact.sd"), prevalence_text(published["sd"], t)),
        (t("herds.fact.normal_upper"), prevalence_text(published["upper"], t)),
        (
            t("herds.fact.hypothesis", threshold=t.share(plan.threshold)),
            t(f"herds.outcome.{outcome}"),
        ),
    ]
    return [Facts(facts), Paragraph(t("herds.note.published"))]
