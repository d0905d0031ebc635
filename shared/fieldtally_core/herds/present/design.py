"""The plan designer's results, in words and plots."""

from collections.abc import Sequence

from ...records.problems import Json
from ...reporting.document import Block, Document, Facts, Paragraph, Section, Table
from ...reporting.language import Translator
from ..models.aims import Aims
from ..models.design import costs_of
from ..models.search import size_limit
from ..settings import PLAN_SIZES, Plan
from .design_plots import design_plots
from .results import methods, plan_warnings, settings_rows
from .wording import prevalence_text


def curve_document(plan: Plan, rows: Sequence[Json], t: Translator) -> Document:
    """Of what `curve` gives."""
    costs = ("expected_herds", "expected_herds_settled")
    measures = (*costs, "sd", "p_below", "p_inconclusive", "p_above")
    table = Table(
        "",
        [t("herds.design.prevalence"), *(t(f"herds.design.{name}") for name in measures)],
        [
            [
                _prevalence(plan, row["prevalence"], t),
                *(t.number(row[cost], 1) for cost in costs),
                prevalence_text(row["sd"], t),
                t.percent(row["p_below"]),
                t.percent(max(0.0, 1 - row["p_below"] - row["p_above"])),
                t.percent(row["p_above"]),
            ]
            for row in rows
        ],
    )
    top = min(1.0, max(2 * plan.threshold, *(row["prevalence"] for row in rows)))
    headline = t("herds.design.plan", **_sizes(plan, t), threshold=t.share(plan.threshold))
    blocks: list[Block] = [*plan_warnings(plan, t), table, Paragraph(_against_fixed(plan, t))]
    section = Section(t("herds.design.curves"), [*blocks, *design_plots(plan, [plan], top, t)])
    return Document(headline, [section], methods(plan, t))


def _prevalence(plan: Plan, prevalence: float, t: Translator) -> str:
    """A zone of known size is worked out for the nearest whole number of infested herds."""
    herds = f" ({t.number(round(prevalence * plan.zone_herds))}/{t.number(plan.zone_herds)})"
    return t.share(prevalence) + (herds if plan.zone_herds else "")


def _against_fixed(plan: Plan, t: Translator) -> str:
    aims = Aims.of(plan, {})
    (costed,) = costs_of([plan], aims)
    words = {"low": t.share(aims.low), "high": t.share(aims.high)}
    return t(
        f"herds.design.against_fixed.{plan.stop_when}",
        **words,
        at_low=t.number(costed["visits"]["low"]),
        at_high=t.number(costed["visits"]["high"]),
        fixed=t.number(costed["fixed_size"]),
    )


def design_document(designed: Json, t: Translator) -> Document:
    """Of what `design` gives."""
    plan, aims = Plan(**designed["plan"]), designed["aims"]
    shares = ("low", "high", "expected", "power_below", "power_above")
    words = {name: t.share(aims[name]) for name in shares}
    words["threshold"] = t.share(plan.threshold)
    compared = [Plan(**one["plan"]) for one in designed["compared"]]
    top = min(1.0, max(1.25 * aims["high"], aims["expected"]))
    size = plan.zone_herds or aims["register_size"]
    notes = [
        t(f"herds.design.until.{plan.stop_when}"),
        t("herds.design.as_herds" if size else "herds.design.as_draws", size=t.number(size)),
        t("herds.design.cost_note"),
    ]
    cost: list[Block] = [
        *plan_warnings(plan, t),
        _cost_table(designed["compared"], plan, words, t),
        Paragraph(" ".join(notes)),
    ]
    sections = [
        Section(t("herds.design.cost"), cost),
        Section(t("herds.design.curves"), design_plots(plan, compared, top, t)),
    ]
    headline = t("herds.design.none", limit=t.number(size_limit(plan)))
    if cheapest := designed["cheapest"]:
        headline = t("herds.design.found", **_sizes(Plan(**cheapest["plan"]), t), **words)
        sections.insert(0, Section(t("herds.design.cheapest"), _cheapest(cheapest, words, t)))
    return Document(headline, sections, [*methods(plan, t), t("herds.design.methods")])


def design_settings(designed: Json, t: Translator) -> list[tuple[str, str]]:
    aims = designed["aims"]
    shares = ("low", "power_below", "high", "power_above", "expected")
    return [
        *settings_rows(Plan(**designed["plan"]), t),
        *((t(f"herds.aim.{name}"), t.share(aims[name])) for name in shares),
        *(
            (t(f"herds.aim.{name}"), t.number(aims[name]))
            for name in ("least_herds", "register_size")
        ),
    ]


def _sizes(plan: Plan, t: Translator) -> dict[str, str]:
    return {name: t.number(getattr(plan, name)) for name in PLAN_SIZES}


def _cheapest(costed: Json, words: dict[str, str], t: Translator) -> list[Block]:
    plan = Plan(**costed["plan"])
    sizes = [(t(f"herds.setting.{name}"), value) for name, value in _sizes(plan, t).items()]
    # By label, since the expected prevalence is often one of the others.
    visits = {
        t("herds.design.visits", at=words[name]): t.number(costed["visits"][name])
        for name in ("expected", "low", "high")
    }
    blocks: list[Block] = [
        Facts([*sizes, *_powers(costed, words, t)]),
        Facts([*visits.items(), (t("herds.design.fixed"), t.number(costed["fixed_visits"]))]),
        Paragraph(t("herds.design.verdict_only")),
    ]
    if plan.batch > 1:
        blocks.append(Paragraph(t("herds.design.batch_note")))
    return blocks


def _powers(costed: Json, words: dict[str, str], t: Translator) -> list[tuple[str, str]]:
    return [
        (t(f"herds.design.{name}", **words), t.percent(costed[name]))
        for name in ("power_below", "power_above")
    ]


def _cost_table(compared: list[Json], plan: Plan, words: dict[str, str], t: Translator) -> Table:
    def column(costed: Json) -> list[tuple[str, str]]:
        fixed = costed["fixed_visits"]
        cells = [*_powers(costed, words, t), (t("herds.design.fixed"), t.number(fixed))]
        for name in ("low", "threshold", "high"):
            visits = costed["visits"][name]
            text = t.number(visits)
            if fixed and (change := round(100 * (visits / fixed - 1))):
                text += f" ({'+' if change > 0 else '−'}{t.percent(abs(change) / 100, 0)})"
            cells.append((t("herds.design.visits", at=words[name]), text))
        return cells

    return Table(
        t("herds.design.side_by_side", **_sizes(plan, t)),
        [t("herds.setting.stop_at"), *(t.number(one["plan"]["stop_at"]) for one in compared)],
        [
            [cells[0][0], *(value for _, value in cells)]
            for cells in zip(*map(column, compared), strict=True)
        ],
    )
