"""What Windows and macOS do differently, as far as it can be played on any system."""

import socket
import sqlite3
import threading

import ifaddr
import pytest

from fieldtally.cli import main
from fieldtally.http import laptop
from fieldtally.serving.listener import PollingEvent, ask_for_probes

ADAPTERS = {
    1: ("VirtualBox Host-Only Ethernet Adapter", "192.168.56.1"),
    2: ("Hyper-V Virtual Ethernet Adapter", "172.20.0.1"),
    3: ("Intel(R) Wi-Fi 6 AX201 160MHz", "10.0.0.7"),
    4: ("TAP-Windows Adapter V9", "10.8.0.2"),
    5: ("Realtek PCIe GbE Family Controller", "192.168.1.9"),
}


@pytest.mark.parametrize(
    ("default", "order"),
    [(3, [3, 5, 1, 2, 4]), (2, [2, 5, 3, 1, 4]), (4, [5, 3, 1, 2, 4]), (None, [5, 3, 1, 2, 4])],
)
def test_default_route_comes_first_and_virtual_adapters_last(monkeypatch, default, order):
    adapters = [
        ifaddr.Adapter("{guid}", name, [ifaddr.IP(address, 24, name)], index)
        for index, (name, address) in ADAPTERS.items()
    ]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    monkeypatch.setattr(laptop, "default_adapter", lambda: default)
    found = laptop.Laptop("a.local", "0.0.0.0", 8443, 8000).addresses()
    assert found == [ADAPTERS[index][1] for index in order]


def test_refused_keep_alive_options_do_not_abort_the_start():
    class Refusing(socket.socket):
        def setsockopt(self, level, *option):
            if level == socket.IPPROTO_TCP:
                raise OSError(10042, "Unknown option")
            super().setsockopt(level, *option)

    with Refusing() as listener:
        ask_for_probes(listener)
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)


def test_main_wait_is_never_endless_and_lasts_until_it_is_set(monkeypatch):
    event, timeouts = PollingEvent(), []

    def wait(self, timeout):
        timeouts.append(timeout)
        if len(timeouts) == 3:
            self.set()
        return self.is_set()

    monkeypatch.setattr(threading.Event, "wait", wait)
    assert event.wait()
    assert None not in timeouts


def test_commits_ask_macos_for_a_full_sync(data_folder):
    assert data_folder.store.connections.row("PRAGMA fullfsync") == (1,)


@pytest.mark.parametrize("command", ["token", "check"])
def test_old_sqlite_is_refused_by_name(data_folder, monkeypatch, capsys, command):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(SystemExit, match="1"):
        main([command, "--data", str(data_folder.path)])
    cause = "Error: This Python has SQLite 3.34.1, and Fieldtally needs 3.37 or later."
    assert capsys.readouterr().err.startswith(cause)
