"""Keeps the laptop's certificate and its `.local` name right as it moves between networks."""

import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from ..http.authority import Authority
from ..http.laptop import Laptop

_LOOK_EVERY_SECONDS = 5
_SHORT_MEMORY_SECONDS = 30

log = logging.getLogger(__name__)


class AddressWatcher:
    def __init__(self, laptop: Laptop, authority: Authority, reload: Callable[[], None]) -> None:
        self._laptop, self._authority, self._reload = laptop, authority, reload
        self._announced: list[str] = []
        self._stop_responding: Callable[[], None] = lambda: None

    def watch(self) -> None:
        """Never returns."""
        while True:
            try:
                self.look(datetime.now(UTC))
            except Exception as error:
                log.warning("Could not announce or certify %s: %r", self._laptop.name, error)
                time.sleep(60)
            time.sleep(_LOOK_EVERY_SECONDS)

    def look(self, now: datetime) -> None:
        addresses = self._laptop.addresses()
        if self._authority.renew_if_needed(addresses, now):
            log.info("Renewed the certificate for %s", ", ".join(addresses))
            self._reload()
        if addresses != self._announced:
            self._announce(addresses)

    def close(self) -> None:
        self._stop_responding()
        self._announced = []

    def _announce(self, addresses: list[str]) -> None:
        from zeroconf import IPVersion, ServiceInfo, Zeroconf  # Slow to import.

        self.close()
        name = self._laptop.name
        responder = Zeroconf(interfaces=addresses, ip_version=IPVersion.V4Only)
        self._stop_responding = responder.close
        service = ServiceInfo(
            "_https._tcp.local.",
            f"{name.removesuffix('.local')}._https._tcp.local.",
            port=self._laptop.https_port,
            server=f"{name}.",
            parsed_addresses=addresses,
            host_ttl=_SHORT_MEMORY_SECONDS,
        )
        responder.register_service(service, cooperating_responders=True)
        self._announced = addresses
