"""A client for the API, for scripts and for playing a tablet."""

import gzip
import hashlib
import json
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Self

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from fieldtally_core.records.problems import Json

from .base.limits import MAX_BATCH

__all__ = ["ApiError", "Client", "Receipt", "SyncResult", "new_record"]

_GZIP_FROM_BYTES = 500


class ApiError(Exception):
    """The server refused a request."""

    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(f"{status} {code}: {message}")
        self.status, self.code = status, code


@dataclass(frozen=True)
class Receipt:
    id: str | None
    status: str
    errors: list[Json]


@dataclass
class SyncResult:
    receipts: list[Receipt] = field(default_factory=list)
    changes: list[Json] = field(default_factory=list)
    decision: Json = field(default_factory=dict)
    resend: bool = False
    """The server has lost records: send all of yours again."""


def new_record(kind: str, data: Json, observed_on: date | str | None = None, **more: Any) -> Json:
    """A record with a new id, made now. `more` may hold `note`, `supersedes` and the like."""
    now = datetime.now().astimezone()
    return {
        "id": str(uuid.uuid4()),
        "kind": kind,
        "observed_on": str(observed_on or now.date()),
        "recorded_at": now.isoformat(timespec="seconds"),
        "supersedes": None,
        "note": "",
        "data": data,
        **more,
    }


class Client:
    """Raises `ApiError` on a refusal, and requests' own errors when the server is out of reach."""

    def __init__(self, url: str, token: str = "", *, retries: int = 6, timeout: float = 60) -> None:
        self.url, self.token, self.timeout = url.rstrip("/"), token, timeout
        self._retries = retries
        self._cursors: dict[str, str] = {}
        self._repeatable = _session(retries, read=retries)
        # After a lost reply, creating again would make a second study or tablet.
        self._once = _session(retries, read=0)

    def create_study(
        self, name: str, protocol: str, settings: Json, register: Sequence[Json] = ()
    ) -> str:
        body = {"name": name, "protocol": protocol, "settings": settings, "register": register}
        return str(self.request("POST", "/studies", body)["id"])

    def draws(self, study_id: str) -> list[Json]:
        return list(self.request("GET", f"/studies/{study_id}/draws")["draws"])

    def invite(self, study_id: str, *, hours: float = 24, uses: int = 10) -> str:
        terms = {"hours": hours, "uses": uses}
        return str(self.request("POST", f"/studies/{study_id}/invites", terms)["code"])

    def enrol(self, code: str, name: str) -> Self:
        """A new client that acts as the tablet."""
        token = self.request("POST", "/enrol", {"code": code, "name": name})["token"]
        return type(self)(self.url, token, retries=self._retries, timeout=self.timeout)

    def sync(self, study_id: str, records: Iterable[Json] = ()) -> SyncResult:
        """Send any number of records, and pull all that is new since this client last did."""
        waiting, result, size = list(records), SyncResult(), MAX_BATCH
        cursor, more = self._cursors.get(study_id), True
        while waiting or more:
            body = {"cursor": cursor, "records": waiting[:size]}
            try:
                reply = self.request("POST", f"/studies/{study_id}/sync", body)
            except ApiError as error:
                if error.status != 413 or len(waiting[:size]) < 2:
                    raise
                size = len(waiting[:size]) // 2
                continue
            del waiting[:size]
            result.receipts += [
                Receipt(r["id"], r["status"], r["errors"]) for r in reply["receipts"]
            ]
            result.changes = (result.changes if not reply["resend"] else []) + reply["changes"]
            result.decision = reply["decision"]
            result.resend |= reply["resend"]
            cursor, more = reply["cursor"], reply["more"]
        # Only now, so that a sync that failed half-way loses neither changes nor a `resend`.
        self._cursors[study_id] = str(cursor)
        return result

    def put_photo(self, study_id: str, jpeg: bytes) -> str:
        """Returns its name, for a record's `photos`."""
        name = hashlib.sha256(jpeg).hexdigest()
        self._send("PUT", f"/studies/{study_id}/photos/{name}", jpeg)
        return name

    def photo(self, study_id: str, name: str) -> bytes:
        return self._send("GET", f"/studies/{study_id}/photos/{name}").content

    def erase(
        self, study_id: str, records: Sequence[str] = (), register: Sequence[str] = ()
    ) -> None:
        """The personal parts of these records, by id, and of these rows of the register, by key."""
        body = {"records": list(records), "register": list(register)}
        self.request("POST", f"/studies/{study_id}/erasures", body)

    def delete_study(self, study_id: str) -> None:
        """Erase a closed study for good."""
        self.request("DELETE", f"/studies/{study_id}")

    def results(self, study_id: str) -> Json:
        return dict(self.request("GET", f"/studies/{study_id}/results"))

    def export_csv(self, study_id: str) -> str:
        return self._send("GET", f"/studies/{study_id}/export.csv").content.decode("utf-8-sig")

    def request(self, method: str, path: str, body: Json | None = None) -> Any:
        """Call any JSON route, by its path under `/api/v1`."""
        response = self._send(method, path, body)
        return response.json() if response.content else None

    def _send(self, method: str, path: str, body: Json | bytes | None = None) -> requests.Response:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        if isinstance(body, bytes):
            content, headers["Content-Type"] = body, "image/jpeg"
        else:
            content = b"" if body is None else json.dumps(body, separators=(",", ":")).encode()
            if len(content) > _GZIP_FROM_BYTES:
                content, headers["Content-Encoding"] = gzip.compress(content, 6), "gzip"
        repeatable = method != "POST" or path.endswith(("/sync", "/handovers"))
        response = (self._repeatable if repeatable else self._once).request(
            method,
            f"{self.url}/api/v1{path}",
            data=content,
            headers=headers,
            timeout=self.timeout,
            allow_redirects=False,
        )
        if response.status_code >= 300:
            raise _refusal(response)
        return response


def _session(retries: int, read: int) -> requests.Session:
    retry = Retry(
        total=retries,
        read=read,
        allowed_methods=None,
        # A gateway's 502 or 504 may hide a request that went through.
        status_forcelist=[502, 503, 504] if read else [503],
        backoff_factor=0.25,
        backoff_jitter=0.25,
        respect_retry_after_header=False,
        raise_on_status=False,
    )
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def _refusal(response: requests.Response) -> ApiError:
    try:
        body = response.json()
        return ApiError(response.status_code, body["code"], body["message"])
    except (ValueError, KeyError, TypeError):
        return ApiError(response.status_code, "unexpected_reply", response.reason)
