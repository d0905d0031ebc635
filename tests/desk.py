"""The coordinator's pages, served in this process, and a small herd survey to open in them."""

import re
from html import unescape
from html.parser import HTMLParser

from jinja2 import BytecodeCache

from fieldtally.access import accounts
from fieldtally.base.actors import Actor
from fieldtally.serving.app import create_app
from fieldtally.store.accounts import Account
from fieldtally.studies import setup as studies
from fieldtally.sync import intake
from tests.survey import PLAN, REGISTER, count

TEAM_A, TEAM_B = Actor("a", "Team A", "tablet"), Actor("b", "Team B", "tablet")
COORDINATOR = Actor("desk", "Desk", "coordinator")


class Zone:
    """Visits 5 to 12 herds, and stops at 2 infested."""

    def __init__(self, data_folder, **settings):
        self.data_folder = data_folder
        settings = PLAN | {"seed": 1} | settings
        self.id = studies.create_study(
            data_folder, COORDINATOR, "Zone", "herds", settings, REGISTER[:400]
        )
        self.path = f"/studies/{self.id}"
        with data_folder.states.reading(self.id) as state:
            self.herds = [draw["herd"] for draw in state.protocol.kit(state.study)["draws"]]
        assert len(set(self.herds[:12])) == 12
        self.undrawn = next(row["herd"] for row in REGISTER if row["herd"] not in self.herds)

    def send(self, *records, team=TEAM_A):
        intake.receive(self.data_folder, team, self.id, records)
        return records[0]

    def visit(self, pattern):
        """A for a clean draw, P for an infested one, and a dot for one not visited."""
        counts = [count(herd, int(x == "P")) for herd, x in zip(self.herds, pattern, strict=False)]
        self.send(*(one for one, x in zip(counts, pattern, strict=True) if x != "."))
        return counts

    @property
    def state(self):
        with self.data_folder.states.reading(self.id) as state:
            return state


class _Forms(HTMLParser):
    """What a browser would send for each form, by its address."""

    def __init__(self, page, address):
        super().__init__()
        self.address, self.forms, self._open, self._name = address, [], None, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self._open = {}
            self.forms.append((given.get("action", self.address), self._open))
        elif self._open is None or "disabled" in given or "form" in given:
            return
        elif tag == "input" and given.get("type") != "file":
            if given.get("type") != "checkbox" or "checked" in given:
                self._open[given["name"]] = given.get("value", "")
        elif tag in ("textarea", "select"):
            self._name = given["name"] if tag == "select" else (given["name"],)
            self._open[given["name"]] = ""
        elif tag == "option" and "selected" in given and self._name:
            self._open[self._name] = given["value"]

    def handle_data(self, data):
        if isinstance(self._name, tuple):
            self._open[self._name[0]] += data

    def handle_endtag(self, tag):
        self._open = None if tag == "form" else self._open
        self._name = None if tag in ("textarea", "select") else self._name


class _Compiled(BytecodeCache):
    """Spares each test's application from compiling the templates again."""

    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get(bucket.key)

    def dump_bytecode(self, bucket):
        self._code[bucket.key] = bucket.code


_COMPILED = _Compiled()


def words(reply):
    """A page's text, without its markup."""
    return " ".join(unescape(re.sub("<[^>]*>", " ", reply.text)).split())


class Desk:
    """A browser without scripts. With a `role`, it is signed in."""

    def __init__(self, data_folder, role="coordinator", language="en"):
        app = create_app(data_folder)
        app.jinja_env.bytecode_cache = _COMPILED
        self.client = app.test_client()
        self.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = language
        if role:
            # Without a password, whose hash is slow on purpose.
            data_folder.store.accounts.save(Account(role, f"The {role}", role, "", "2026-01-01"))
            with self.client.session_transaction() as session:
                session["secret"] = accounts.open_session(data_folder, Actor(role, role, role))

    def get(self, address, status=200):
        reply = self.client.get(address)
        assert reply.status_code == status, words(reply)
        return reply

    def read(self, address):
        return words(self.get(address))

    def link(self, address, text):
        links = re.findall(r'<a [^>]*href="([^"]*)"[^>]*>(.*?)</a>', self.get(address).text, re.S)
        return next(unescape(target) for target, inside in links if text in inside)

    def form(self, address, action=None):
        """Opens a page. Returns a function that sends, with changes, its form for this action."""
        return self.form_in(self.get(address), action or address, address)

    def form_in(self, reply, action, address=None):
        """As `form`, on a page that is already open."""
        forms = _Forms(reply.text, address or reply.request.path).forms
        target, fields = next(form for form in forms if form[0].endswith(action))

        def send(changes=None, to=None):
            return self.client.post(
                to or target, data=fields | (changes or {}), follow_redirects=True
            )

        send.fields = fields
        return send

    def submit(self, address, changes=None, action=None, status=200):
        reply = self.form(address, action)(changes)
        assert reply.status_code == status, words(reply)
        return words(reply)
