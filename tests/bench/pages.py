"""A coordinator at the pages."""

import re
import time
from contextlib import closing, contextmanager, suppress

import requests

from fieldtally.access.accounts import add_account
from fieldtally.data_folder import DataFolder
from fieldtally_core.records.problems import InputError

ACCOUNT = {"name": "bench", "password": "seven brown cows"}


class Browser:
    def __init__(self, session, url):
        self.session, self.url = session, url

    def submit(self, page, action, fields=None, **request):
        text = self.session.get(self.url + page).text
        token = re.search(r'name="csrf_token"[^>]*value="([^"]+)', text)[1]
        fields = {"csrf_token": token, **(fields or {})}
        reply = self.session.post(self.url + action, fields, allow_redirects=False, **request)
        assert reply.ok, reply.text

    def seconds(self, page):
        started = time.perf_counter()
        assert self.session.get(self.url + page, allow_redirects=False).status_code == 200
        return round(time.perf_counter() - started, 2)


@contextmanager
def signed_in(server):
    with closing(DataFolder(server.data)) as data_folder, suppress(InputError):
        add_account(data_folder, **ACCOUNT)
    with requests.Session() as session:
        browser = Browser(session, server.url)
        browser.submit("/sign-in", "/sign-in", ACCOUNT)
        yield browser
