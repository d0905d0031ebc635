"""Where tablets find the laptop."""

import re
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network, ip_address

import ifaddr

from .default_route import default_adapter

PRIVATE_NETWORKS = tuple(
    IPv4Network(network)
    for network in (
        "192.168.0.0/16",
        "10.0.0.0/8",
        "172.16.0.0/12",
        "169.254.0.0/16",
        "127.0.0.0/8",
    )
)
"""Those most likely to be the village's Wi-Fi first."""
_VIRTUAL_ADAPTERS = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "tun", "utun", "wg")
# Windows gives a description, not a name.
_TUNNEL = re.compile(r"VPN|TAP-|Wintun|WireGuard|Tailscale|ZeroTier|AnyConnect", re.IGNORECASE)
_VIRTUAL_MACHINE = re.compile(r"VirtualBox|Hyper-V|VMware|vEthernet", re.IGNORECASE)


@dataclass(frozen=True)
class Laptop:
    name: str
    """Ends in `.local`, and stays the same when the address changes."""
    host: str
    """The address listened on."""
    https_port: int
    http_port: int

    def addresses(self) -> list[str]:
        """Its private addresses now, the likeliest first; loopback when it is on no network."""
        if self.host != "0.0.0.0":
            return [self.host]
        default = default_adapter()
        found = {
            address.ip: _unlikeliness(adapter, default)
            for adapter in ifaddr.get_adapters()
            if not adapter.nice_name.startswith(_VIRTUAL_ADAPTERS)
            for address in adapter.ips
            if isinstance(address.ip, str)
        }
        return sorted(ranked(list(found)), key=found.__getitem__) or ["127.0.0.1"]

    def origins(self) -> list[str]:
        """For the app, best first: a tablet's records belong to the origin that it uses."""
        return [f"https://{host}:{self.https_port}" for host in (self.name, *self.addresses())]

    def start_pages(self) -> list[str]:
        """On plain HTTP, which a tablet can open before it trusts the laptop."""
        return [f"http://{address}:{self.http_port}/lan" for address in self.addresses()]


def _unlikeliness(adapter: ifaddr.Adapter, default: int | None) -> int:
    """A tunnel can hold the default route, and never leads to the tablets. Hyper-V's switch can."""
    if _TUNNEL.search(adapter.nice_name):
        return 3
    if default is not None and adapter.index == default:
        return 0
    return 2 if _VIRTUAL_MACHINE.search(adapter.nice_name) else 1


def is_private(address: str) -> bool:
    return any(ip_address(address) in network for network in PRIVATE_NETWORKS)


def ranked(addresses: list[str]) -> list[str]:
    return [
        address
        for network in PRIVATE_NETWORKS
        for address in sorted(set(addresses))
        if IPv4Address(address) in network and not network.is_loopback
    ]
