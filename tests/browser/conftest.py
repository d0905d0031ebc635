import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import MortalBrowser, launch
from tests.browser.herd_survey import HerdSurvey
from tests.browser.network import Network
from tests.browser.tablet import PHONE, Tablet


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    launched = launch(playwright)
    yield launched
    launched.close()


@pytest.fixture
def new_page(browser):
    """Makes pages that share no storage. Options are those of Playwright's `new_context`."""
    contexts = []

    def make(**options):
        contexts.append(browser.new_context(**{"locale": "en-GB", **options}))
        return contexts[-1].new_page()

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def new_tablet(new_page):
    """Makes tablets that reach the server at a URL. A script error in one fails the test."""
    tablets = []

    def make(url, **options):
        tablets.append(Tablet(new_page(**{"viewport": PHONE, **options}), url))
        return tablets[-1]

    yield make
    assert [crash for tablet in tablets for crash in tablet.crashes] == []


@pytest.fixture
def mortal_browser(playwright, tmp_path):
    mortal = MortalBrowser(playwright, tmp_path / "profile")
    yield mortal
    mortal.kill()


@pytest.fixture
def network(shared_server):
    proxy = Network(shared_server.url)
    yield proxy
    proxy.close()


@pytest.fixture
def survey(shared_server):
    return HerdSurvey(shared_server)


@pytest.fixture
def tablet(new_tablet, network, survey):
    """Enrolled in `survey` as Team A, behind `network`."""
    return new_tablet(network.url).enrol(survey.invite(), "Team A")
