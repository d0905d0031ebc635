import requests

from tests.running import RunningServer
from tests.survey import Survey

FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "tally.example"}


def wrong_code(server, address):
    body, headers = {"code": "AAAA-AAAA", "name": "Team A"}, {"X-Forwarded-For": address}
    url = f"{server.url}/api/v1/enrol"
    return requests.post(url, json=body, headers=headers, timeout=60).status_code


def test_behind_a_proxy_links_cookies_and_limits_follow_the_visitor(tmp_path):
    options = ["--proxies", "1", "--public-url", "https://tally.example"]
    with RunningServer(tmp_path / "data", *options) as server:
        invite = Survey(server).post("/invites", server.token, FORWARDED, json={}).json()
        assert invite["link"] == f"https://tally.example/app/#/enrol/{invite['code']}"
        cookie = requests.get(f"{server.url}/sign-in", headers=FORWARDED, timeout=60).headers
        assert all(word in cookie["Set-Cookie"] for word in ("Secure", "HttpOnly", "SameSite=Lax"))
        # The proxy adds the last address; the others are the visitor's to make up.
        statuses = [wrong_code(server, f"10.0.0.{n}, 192.0.2.1") for n in range(11)]
        assert (statuses, wrong_code(server, "192.0.2.2")) == ([401] * 10 + [429], 401)
        assert "first account at https://tally.example/setup/" in server.log.read_text()


def test_with_no_proxy_forwarded_headers_are_not_believed(survey):
    invite = survey.post("/invites", survey.server.token, FORWARDED, json={}).json()
    assert invite["link"].startswith(survey.server.url)
