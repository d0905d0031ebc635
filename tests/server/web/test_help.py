"""The manual, as the server shows it to someone who has not signed in."""

import re
from pathlib import Path
from urllib.parse import unquote, urldefrag, urljoin

import pytest

from tests.desk import Desk

DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture
def client(data_folder):
    return Desk(data_folder, None).client


@pytest.mark.parametrize(
    ("language", "title"), [("en", "Coordinator's guide"), ("fr", "Guide du coordinateur")]
)
def test_help_link_leads_to_the_guide_in_the_visitors_language(client, language, title):
    client.environ_base["HTTP_ACCEPT_LANGUAGE"] = language
    assert 'href="/help/"' in client.get("/sign-in").text
    assert f">{title}</h1>" in client.get("/help/", follow_redirects=True).text


def test_every_page_picture_and_heading_that_is_linked_is_served(client):
    for file in DOCS.rglob("*.md"):
        address = f"/help/{file.relative_to(DOCS).as_posix()}"
        [article] = re.findall(r"<article.*</article>", client.get(address).text, re.DOTALL)
        for target in re.findall(r'(?:href|src)="(?!https:)(.*?)"', article):
            path, heading = urldefrag(urljoin(address, target))
            reply = client.get(path, buffered=True)
            assert reply.status_code == 200, (address, target)
            assert not heading or f'id="{unquote(heading)}"' in reply.text, (address, target)


def test_changing_language_on_a_guide_opens_its_translation(client):
    [link] = re.findall(r'href="(/language/.*?)"', client.get("/help/field-guide.fr.md").text)
    assert client.get(link).location == "/help/field-guide.md"


def test_page_that_is_not_in_the_manual_is_not_found(client):
    assert client.get("/help/nothing.md").status_code == 404
