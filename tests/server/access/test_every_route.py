"""Every route against every role. A new route is held to the strictest rule until listed here."""

import re

import pytest

from fieldtally.access import accounts, enrolment
from fieldtally.base.actors import COMMAND_LINE
from fieldtally.studies.setup import create_study
from fieldtally.sync.intake import receive
from tests.desk import Desk
from tests.survey import PLAN, REGISTER, count

OPEN = {
    "GET /api/v1/health",
    "GET /api/v1/openapi.json",
    "POST /api/v1/enrol",
    "GET /app/",
    "GET /app/<path:name>",
    "GET /vendor/<name>",
    "GET /static/<name>",
    "GET /language/<code>",
    "GET /help/",
    "GET /help/<path:name>",
    "GET /help/images/<name>",
    "GET /lan",
    "GET /lan/fieldtally-authority.crt",
    "GET /sign-in",
    "POST /sign-in",
    "GET /setup/<code>",
    "POST /setup/<code>",
}
FOR_TABLETS = {
    "GET /api/v1/studies/<study_id>",
    "GET /api/v1/studies/<study_id>/draws",
    "GET /api/v1/studies/<study_id>/results",
    "POST /api/v1/studies/<study_id>/sync",
    "POST /api/v1/studies/<study_id>/handovers",
    "GET /api/v1/studies/<study_id>/photos/<sha256>",
    "PUT /api/v1/studies/<study_id>/photos/<sha256>",
}
POSTED_BY_READERS = {"POST /sign-out", "POST /password"}
OPEN_TO_LIMITED_COORDINATORS = POSTED_BY_READERS | {
    "GET /api/v1/studies",
    "POST /api/v1/studies",
    "GET /api/v1/programme",
    "GET /api/v1/programme.csv",
    "GET /",
    "GET /programme",
    "GET /programme.csv",
    "GET /programme/plots/<name>.<any(svg, png):file_type>",
    "GET /programme/report",
    "GET /accounts",
    "POST /tokens",
    "POST /tokens/<token_hash>/revoke",
    "GET /new",
    "GET /new/<protocol_name>",
    "POST /new/<protocol_name>",
    "GET /plans",
    "GET /plans/plots/<name>.<any(svg, png):file_type>",
    "GET /plans/report",
    "GET /registers/<protocol_name>/example.csv",
    "POST /registers/<protocol_name>/preview",
}
"""Besides the routes of their own studies. The rest is for administrators."""


class Walk:
    def __init__(self, data_folder):
        self.data_folder, self.app = data_folder, Desk(data_folder, None).client.application
        # Reports are drawn here: a worker process for each test would take most of their time.
        data_folder.workers.run = lambda job, lane: job()
        self.study, self.other_study = (
            create_study(data_folder, COMMAND_LINE, name, "herds", PLAN, REGISTER[:30])
            for name in ("Own zone", "Other zone")
        )
        record = count("A")
        receive(data_folder, COMMAND_LINE, self.study, [record])
        self.tablet = self.enrol(self.study)
        self.values = {
            "study_id": self.study,
            "tablet_id": self.tablet["tablet_id"],
            "invite_id": enrolment.list_invites(data_folder, self.study)[0]["id"],
            "subject": record["id"],
            "protocol_name": "herds",
            "kind": "herd_exclusion",
            "format_": "csv",
        }
        routes = {
            f"{method} {rule}"
            for rule in self.app.url_map.iter_rules()
            for method in rule.methods - {"HEAD", "OPTIONS"}
        }
        assert routes >= OPEN | FOR_TABLETS | OPEN_TO_LIMITED_COORDINATORS
        self.api = sorted(route for route in routes - OPEN if " /api/" in route)
        self.pages = sorted(route for route in routes - OPEN if " /api/" not in route)

    def enrol(self, study):
        code = enrolment.invite(self.data_folder, study).code
        return enrolment.enrol(self.data_folder, code, "Team A", "here")

    def holder(self, token):
        client = self.app.test_client()
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
        return client

    def signed_in(self, role, studies=None):
        self.account = accounts.add_account(
            self.data_folder, role, "seven brown cows", role, studies
        )
        client = self.app.test_client()
        form = {"name": role, "password": "seven brown cows"}
        assert client.post("/sign-in", data=form | csrf_of(client, "/sign-in")).status_code == 303
        return client

    def holders(self, role, studies=None):
        """A session and a token of one account, each with its routes and its form."""
        session = self.signed_in(role, studies)
        token = accounts.new_api_token(self.data_folder, owner=self.account.id)
        pages = [route for route in self.pages if route != "POST /sign-out"]
        return [(session, pages, csrf_of(session, "/")), (self.holder(token), self.api, None)]

    def address(self, route, **values):
        method, rule = route.split(maxsplit=1)
        values = self.values | values
        rule = re.sub(r"<any\((\w+).*?>", r"\1", rule)
        path = re.sub(r"<(?:[^>]*:)?(\w+)>", lambda name: values.get(name[1], "x"), rule)
        return method, path

    def ask(self, client, route, form=None, **values):
        method, path = self.address(route, **values)
        return client.open(path, method=method, data=form, buffered=True)

    def statuses(self, client, routes, form=None):
        return {route: self.ask(client, route, form).status_code for route in routes}

    def state(self):
        """All but the summaries, which only cache the log and are kept by whoever reads first."""
        dump = self.data_folder.store.connections.db.iterdump()
        summary = re.compile(r"""INSERT INTO "fits" VALUES\('\w+','summary\.""")
        return [line for line in dump if not summary.match(line)]


def csrf_of(client, page):
    return {"csrf_token": re.search(r'name="csrf_token" value="(.*?)"', client.get(page).text)[1]}


@pytest.fixture
def walk(data_folder):
    return Walk(data_folder)


def test_api_refuses_no_token_a_wrong_one_a_revoked_one_and_a_session(walk):
    enrolment.revoke(walk.data_folder, walk.study, walk.tablet["tablet_id"])
    tokens = ["ftc_wrong", "ftt_a.b.c.d", walk.tablet["token"], walk.tablet["seal_key"]]
    for client in (
        walk.app.test_client(),
        walk.signed_in("coordinator"),
        *map(walk.holder, tokens),
    ):
        assert walk.statuses(client, walk.api) == dict.fromkeys(walk.api, 401)


def test_tablet_reaches_only_the_tablet_routes_of_its_own_study(walk):
    own = walk.statuses(walk.holder(walk.tablet["token"]), walk.api)
    assert {route for route, status in own.items() if status != 403} == FOR_TABLETS
    stranger = walk.holder(walk.enrol(walk.other_study)["token"])
    assert walk.statuses(stranger, walk.api) == dict.fromkeys(walk.api, 403)


def test_coordinators_token_reaches_the_whole_api(walk):
    statuses = walk.statuses(walk.holder(accounts.new_api_token(walk.data_folder)), walk.api)
    assert {route for route, status in statuses.items() if status in (401, 403, 500)} == set()


@pytest.mark.parametrize("made", ["read-only", "for a reader"])
def test_read_only_token_reads_the_studies_and_gets_403_on_any_write(walk, made):
    walk.signed_in("viewer")
    terms = {"read_only": True} if made == "read-only" else {"owner": walk.account.id}
    reader, before = walk.holder(accounts.new_api_token(walk.data_folder, **terms)), walk.state()
    for route, status in walk.statuses(reader, walk.api).items():
        of_studies = "<study_id>" in route or route in OPEN_TO_LIMITED_COORDINATORS
        assert (status != 403) == (route.startswith("GET") and of_studies), route
        assert status not in (401, 500), route
    assert walk.state() == before


@pytest.mark.parametrize("role", ["coordinator", "viewer"])
def test_limited_account_and_its_token_learn_and_change_nothing_of_other_studies(walk, role):
    for client, routes, form in walk.holders(role, [walk.study]):
        before = walk.state()
        for route in routes:
            for study_id in (walk.other_study, "missing"):
                reply = walk.ask(client, route, form, study_id=study_id)
                if route not in OPEN_TO_LIMITED_COORDINATORS:
                    assert reply.status_code == 403, route
                assert b"Other zone" not in reply.data, route
                assert "<study_id>" in route or walk.other_study.encode() not in reply.data, route
        assert walk.state() == before


@pytest.mark.parametrize("role", ["coordinator", "viewer"])
def test_limited_account_has_its_roles_rights_in_its_own_studies(walk, role):
    for client, routes, form in walk.holders(role, [walk.study]):
        own = [r for r in routes if "<study_id>" in r or r in OPEN_TO_LIMITED_COORDINATORS]
        for route in sorted(own, key=lambda route: not route.startswith("GET")):
            reply = walk.ask(client, route, form)
            assert b"Other zone" not in reply.data, route
            if role == "coordinator" or route.startswith("GET /api/"):
                assert reply.status_code not in (401, 403, 500), route
            elif not route.startswith("GET") and route not in POSTED_BY_READERS:
                assert reply.status_code == 403, route


def test_pages_send_all_who_have_not_signed_in_to_do_so(walk):
    tokens = [walk.tablet["token"], accounts.new_api_token(walk.data_folder)]
    before = walk.state()
    for client in (walk.app.test_client(), *map(walk.holder, tokens)):
        form = csrf_of(client, "/sign-in")
        led_to = {route: walk.ask(client, route, form).location or "" for route in walk.pages}
        assert {route for route, to in led_to.items() if not to.startswith("/sign-in")} == set()
    assert walk.state() == before


def test_read_only_account_changes_nothing(walk):
    viewer, before = walk.signed_in("viewer"), walk.state()
    routes = [route for route in walk.pages if route not in POSTED_BY_READERS]
    statuses = walk.statuses(viewer, routes, csrf_of(viewer, "/"))
    assert {statuses[route] for route in routes if not route.startswith("GET")} == {403}
    assert statuses["GET /studies/<study_id>"] == 200
    assert [line for line in walk.state() if line not in before] == []


def test_form_from_another_site_changes_nothing(walk):
    coordinator, before = walk.signed_in("coordinator"), walk.state()
    posts = [route for route in [*walk.pages, "POST /sign-in"] if not route.startswith("GET")]
    for form in ({}, csrf_of(walk.app.test_client(), "/sign-in")):
        assert walk.statuses(coordinator, posts, form) == dict.fromkeys(posts, 400)
    assert [line for line in walk.state() if line not in before] == []


def test_record_or_tablet_is_not_found_under_another_study(walk):
    coordinator, api = (
        walk.signed_in("coordinator"),
        walk.holder(accounts.new_api_token(walk.data_folder)),
    )
    form, before = csrf_of(coordinator, "/"), walk.state()
    for client, routes, sent in ((coordinator, walk.pages, form), (api, walk.api, None)):
        for route in routes:
            if re.search("<tablet_id>|<subject>|<invite_id>", route):
                reply = walk.ask(client, route, sent, study_id=walk.other_study)
                assert reply.status_code in (404, 422), route
    assert walk.state() == before


def test_every_page_has_a_strict_policy_and_none_fails(walk):
    coordinator = walk.signed_in("coordinator")
    form = csrf_of(coordinator, "/")
    for route in [*(r for r in walk.pages if r != "POST /sign-out"), "GET /app/", "GET /sign-in"]:
        reply = walk.ask(coordinator, route, form)
        assert reply.status_code < 500, route
        if reply.mimetype == "text/html" and "Content-Disposition" not in reply.headers:
            policy = reply.headers["Content-Security-Policy"]
            assert "default-src 'self'" in policy or "default-src 'none'" in policy, route
            assert "unsafe-eval" not in policy, route
