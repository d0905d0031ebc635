"""The pages that only herd surveys have: the plan designer, the visit list, and stopping early."""

from functools import partial

from flask import render_template, request, url_for

from fieldtally_core.herds.models.aims import AIMS_SCHEMA
from fieldtally_core.herds.models.design import design
from fieldtally_core.herds.present.design import design_document, design_settings
from fieldtally_core.herds.present.visits import visit_list
from fieldtally_core.herds.protocol import PROTOCOL as HERDS
from fieldtally_core.herds.settings import JUNE_SENSITIVITY, PLAN_SCHEMA
from fieldtally_core.protocol import Protocol, SettingsSchema
from fieldtally_core.records.problems import InputError, Json
from fieldtally_core.reporting.document import Document
from fieldtally_core.sentinel import present as sentinel
from fieldtally_core.sentinel.protocol import PROTOCOL as SENTINEL

from ..base import clock
from ..base.errors import NotFound, status_of
from ..http.context import data_folder
from ..report.jobs import FileType
from ..studies.results import Results
from ..studies.setup import change_study
from .blueprint import COORDINATOR, READERS, Pages, Reply, account, go_to
from .figures import figure, fingerprint, in_worker, report_file
from .forms import Form, blame, read_all
from .recent import Recent
from .rendering import Link, study_page
from .typed_values import to_text
from .words import language, say

pages = Pages("herd_plans")

_designs = Recent[Json](16)


@pages.on("GET", "/plans", allow=READERS)
def designer() -> Reply:
    plan, aims = _forms()
    try:
        designed, version = _designed(plan, aims)
    except InputError as error:
        errors = blame(error, plan, aims)
        page = render_template("designer.html", plan=plan, aims=aims, errors=errors)
        return page, status_of(error)
    # Show the aims that were left for the designer to choose.
    chosen = {
        name: to_text(aims.controls[name].spec, aim) for name, aim in designed["aims"].items()
    }
    asked: Json = {control.name: control.text for form in (plan, aims) for control in form}
    return render_template(
        "designer.html",
        plan=plan,
        aims=aims,
        errors=None,
        chosen=chosen,
        designed=designed,
        document=design_document(designed, language()),
        plot_url=partial(url_for, ".plot", v=version, **asked),
        report_url=url_for(".report", **asked),
        use_url=_new_study_url,
    )


@pages.on("GET", "/plans/plots/<name>.<any(svg, png):file_type>", allow=READERS)
def plot(name: str, file_type: FileType) -> Reply:
    designed, version = _designed(*_forms())
    return figure(version, partial(design_document, designed, language()), name, file_type)


@pages.on("GET", "/plans/report", allow=READERS)
def report() -> Reply:
    designed, t = _designed(*_forms())[0], language()
    source = partial(design_document, designed, t)
    return report_file("plan", source, t("herds.design.title"), design_settings(designed, t))


@pages.on("GET", "/studies/<study_id>/visits", allow=READERS)
def visits(study_id: str) -> Reply:
    with data_folder().states.reading(study_id) as state:
        if state.protocol not in (HERDS, SENTINEL):
            raise NotFound("not_found")
        protocol, study, records = state.protocol, state.study, state.counted()
    shares = [
        (tablet, study.assignments[tablet.id])
        for tablet in data_folder().store.tablets.of_study(study_id)
        if tablet.id in study.assignments
    ]
    chosen = request.args.get("of", "")
    choices = {f"tablet:{tablet.id}": (tablet.name, villages) for tablet, villages in shares}
    choices |= {f"village:{village}": (village, [village]) for village in protocol.areas(study)}
    villages = choices[chosen][1] if chosen in choices else []
    needed_only = "needed" in request.args
    if study.closed:
        document = Document(language()("herds.visit.closed"), [])
    elif protocol is HERDS:
        document = visit_list(study, records, language(), villages, needed_only)
    else:
        document = sentinel.visit_list(study, records, language(), villages, clock.now()[:10])
    return study_page(
        "visits.html",
        study_id,
        document=document,
        choices={key: name for key, (name, _) in choices.items()},
        chosen=chosen,
        needed_only=needed_only,
    )


@pages.on("POST", "/studies/<study_id>/stop-when-settled", allow=COORDINATOR)
def stop_when_settled(study_id: str) -> Reply:
    if data_folder().states.protocol(study_id) is not HERDS:
        raise NotFound("not_found")
    change_study(data_folder(), account(), study_id, {"settings": {"stop_when": "settled"}})
    return go_to(url_for("results.show", study_id=study_id), say("herds.stop_here.done"))


@pages.app_template_global()
def has_designer(protocol: Protocol) -> bool:
    return protocol is HERDS


def links_from(results: Results) -> list[Link]:
    """What a study's results page offers of these."""
    if results.protocol not in (HERDS, SENTINEL):
        return []
    address = partial(url_for, study_id=results.study.id)
    links = [Link(address("herd_plans.visits"), say("pages.visits"), "printer")]
    if results.decision["status"] == "continue" and results.decision.get("settled"):
        stop = address("herd_plans.stop_when_settled")
        links.append(Link(stop, say("herds.stop_here"), "stop", acts=True))
    found = results.estimates or {}
    if found.get("sensitivity"):
        if sentinel.is_rough(found) and round(found["lower"], 2):
            links.append(_designer_link(round(found["lower"], 2), "herds.plan_with"))
        links.append(_designer_link(round(found["sensitivity"], 4), "pages.plans.with_sensitivity"))
    return links


def _designer_link(sensitivity: float, key: str) -> Link:
    text = to_text(PLAN_SCHEMA.fields["sensitivity"], sensitivity)
    address = url_for("herd_plans.designer", sensitivity=text, stop_when="settled")
    return Link(address, say(key, sensitivity=text), "chart")


def _forms() -> tuple[Form, Form]:
    plan = Form(
        PLAN_SCHEMA,
        lambda name: [f"herds.setting.{name}"],
        # An address that holds a plan means what the commands' options would.
        {} if request.args else {"sensitivity": JUNE_SENSITIVITY, "stop_when": "settled"},
        omit=[*SettingsSchema().fields, "replacement", "looked_for"],
    )
    aims = Form(AIMS_SCHEMA, lambda name: [f"herds.aim.{name}"])
    for form in (plan, aims):
        form.fill(request.args, whole=False)
    return plan, aims


def _designed(plan: Form, aims: Form) -> tuple[Json, str]:
    settings, wanted = read_all(plan, aims)
    key = fingerprint(settings, wanted)
    designed = _designs.get(key, lambda: in_worker(partial(design, settings, wanted)))
    return designed, f"{key}-{language().language}"


def _new_study_url(plan: Json) -> str:
    """A setting that the designer's address left to its default is for the new form to ask."""
    unasked = {"sensitivity", "stop_when"} - set(request.args) if request.args else set()
    typed: Json = {
        f"settings.{name}": to_text(PLAN_SCHEMA.fields[name], value)
        for name, value in plan.items()
        if name not in {"zone_herds", *unasked}
    }
    return url_for("settings.create", protocol_name=HERDS.name, **typed)
