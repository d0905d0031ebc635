import base64
import hashlib

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from playwright.sync_api import expect

from tests.browser.accessibility import serious_findings
from tests.browser.chromium import launch
from tests.browser.tablet import PHONE, Tablet
from tests.running import RunningLaptop
from tests.survey import Survey


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    with RunningLaptop(tmp_path_factory.mktemp("laptop") / "data") as running:
        yield running


def trusting(laptop):
    """Stands for installing the authority, whose chain tests/server/test_lan.py verifies."""
    served = x509.load_pem_x509_certificate((laptop.data / "tls" / "server.pem").read_bytes())
    key = served.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    digest = base64.b64encode(hashlib.sha256(key).digest()).decode()
    return f"--ignore-certificate-errors-spki-list={digest}"


def test_tablet_that_does_not_trust_the_laptop_is_shown_the_steps(laptop, new_page):
    page = new_page(viewport=PHONE)
    page.goto(f"{laptop.url}/lan")
    expect(page.get_by_text("does not trust the laptop yet")).to_be_visible()
    expect(page.get_by_text("Certificate Trust Settings")).to_be_visible()
    expect(page.get_by_role("link", name="Open the app")).to_be_hidden()
    assert serious_findings(page) == {}
    with page.expect_download() as download:
        page.get_by_role("link", name="Get the laptop’s certificate").first.click()
    assert "Fieldtally" in str(x509.load_der_x509_certificate(download.value.path().read_bytes()))


@pytest.mark.parametrize("knows_names", [True, False])
def test_invite_leads_a_trusting_tablet_to_an_app_that_opens_offline(
    playwright, laptop, knows_names
):
    survey = Survey(laptop)
    link = survey.coordinator.request("POST", f"{survey.path}/invites", {})["link"]
    rules = f"--host-resolver-rules=MAP {laptop.name} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with launch(playwright, trusting(laptop), *[rules] * knows_names) as browser:
        page = browser.new_page(viewport=PHONE, locale="en-GB")
        page.goto(link)
        expect(
            page.get_by_text("by its name" if knows_names else "only by its address")
        ).to_be_visible()
        page.get_by_role("link", name="Open the app").click()
        origin = f"https://{laptop.name if knows_names else '127.0.0.1'}:{laptop.https_port}"
        page.wait_for_url(f"{origin}/app/#/enrol/*")
        tablet = Tablet(page, origin)
        page.locator("form button").click()
        tablet.wait_until_synced()
        tablet.go_offline()
        page.reload()
        tablet.sees(survey.herds[0])
