import socket
import ssl
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
import requests
from cryptography import x509
from werkzeug.test import Client

from fieldtally.http.authority import Authority
from fieldtally.http.laptop import Laptop, ranked
from fieldtally.serving.address_watcher import AddressWatcher
from fieldtally.serving.app import create_app
from fieldtally.serving.plain_http import gated
from tests.running import RunningLaptop, wait_until

NOW = datetime.now(UTC)


def handshake(authority, host):
    """OpenSSL's verdict on the server's certificate, with no socket."""
    serving = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    serving.load_cert_chain(authority.server_file)
    trusting = ssl.create_default_context(cadata=authority.der)
    trusting.verify_flags |= ssl.VERIFY_X509_STRICT
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    client = trusting.wrap_bio(down, up, server_hostname=host)
    server = serving.wrap_bio(up, down, server_side=True)
    for side in (client, server):
        with pytest.raises(ssl.SSLWantReadError):
            side.do_handshake()
    client.do_handshake()
    return client.getpeercert()


@pytest.mark.parametrize("host", ["laptop.local", "192.168.1.20", "10.1.2.3", "172.20.10.2"])
def test_certificate_is_good_for_the_name_and_each_private_address(tmp_path, host):
    authority = Authority(tmp_path, "laptop.local")
    authority.renew_if_needed(["192.168.1.20", "10.1.2.3", "172.20.10.2"], NOW)
    assert host in dict(map(reversed, handshake(authority, host)["subjectAltName"]))


@pytest.mark.parametrize(
    ("name", "address"), [("bank.example", "10.0.0.1"), ("a.local", "192.0.2.1")]
)
def test_stolen_authority_cannot_vouch_for_the_internet(tmp_path, name, address):
    thief = Authority(tmp_path, name)
    thief.renew_if_needed([address], NOW)
    with pytest.raises(ssl.SSLCertVerificationError, match="permitted subtree"):
        handshake(thief, name)


def test_certificate_is_renewed_for_a_new_address_or_before_its_end_under_one_authority(tmp_path):
    authority = Authority(tmp_path, "laptop.local")
    events = [(["10.0.0.1"], 0), (["10.0.0.1"], 100), (["10.0.0.2"], 0), (["10.0.0.2"], 300)]
    renewed = [authority.renew_if_needed(at, NOW + timedelta(days)) for at, days in events]
    assert renewed == [True, False, True, True]
    assert Authority(tmp_path, "laptop.local").fingerprint == authority.fingerprint
    assert {file.stat().st_mode & 0o077 for file in (tmp_path / "tls").iterdir()} == {0}


def test_wifi_address_comes_first_and_public_ones_are_left_out():
    found = ["127.0.0.1", "169.254.3.3", "192.0.2.7", "10.0.0.4", "192.168.43.9"]
    assert ranked(found) == ["192.168.43.9", "10.0.0.4", "169.254.3.3"]


def test_name_follows_the_laptop_to_its_new_address(tmp_path, monkeypatch):
    from zeroconf import AddressResolverIPv4, IPVersion, Zeroconf

    laptop, reloads = Laptop("moving.local", "127.0.0.1", 8443, 8000), []
    with closing(
        AddressWatcher(laptop, Authority(tmp_path, laptop.name), lambda: reloads.append(1))
    ) as watcher:
        watcher.look(NOW)
        monkeypatch.setattr(Laptop, "addresses", lambda _: ["127.0.0.2"])
        watcher.look(NOW)
        with Zeroconf(interfaces=["127.0.0.1"], ip_version=IPVersion.V4Only) as tablet:
            question = AddressResolverIPv4("moving.local.")
            assert question.request(tablet, 20_000)
    assert (question.parsed_addresses(), len(reloads)) == (["127.0.0.2"], 2)


def test_other_machines_get_only_the_start_page_on_plain_http(data_folder):
    laptop = Laptop("laptop.local", "10.0.0.1", 8443, 8000)
    browser = Client(gated(create_app(data_folder, laptop=laptop), laptop))

    def status(path, address="10.0.0.9"):
        return browser.get(path, environ_base={"REMOTE_ADDR": address}).status_code

    assert [status(path) for path in ("/lan", "/lan/fieldtally-authority.crt")] == [200, 200]
    assert {status(path) for path in ("/sign-in", "/app/", "/api/v1/health")} == {303}
    # With --host, the laptop's own browser comes from that address.
    assert {status("/sign-in", own) for own in ("127.0.0.1", "10.0.0.1")} == {200}


def test_running_server_serves_a_renewed_certificate_despite_silent_connections(tmp_path):
    with RunningLaptop(tmp_path / "data") as laptop:
        der = requests.get(f"{laptop.url}/lan/fieldtally-authority.crt", timeout=60).content
        trusting = ssl.create_default_context(cadata=der)

        def served():
            raw = socket.create_connection(("127.0.0.1", laptop.https_port), timeout=60)
            with raw, trusting.wrap_socket(raw, server_hostname=laptop.name) as secure:
                return x509.load_der_x509_certificate(secure.getpeercert(binary_form=True))

        silent = [socket.create_connection(("127.0.0.1", laptop.https_port)) for _ in range(60)]
        first = served()
        for connection in silent:
            connection.close()
        # As if 300 days had passed.
        old = datetime.now(UTC) - timedelta(300)
        assert Authority(laptop.data, laptop.name).renew_if_needed(["127.0.0.1"], old)
        wait_until(lambda: served() != first, 120)
        assert served().not_valid_after_utc > datetime.now(UTC) + timedelta(300)
