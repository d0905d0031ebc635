"""Inviting, enrolling, recognising and revoking tablets."""

import base64
import re
import secrets
from datetime import timedelta
from typing import NamedTuple

from fieldtally_core.records.problems import Json

from ..base import clock
from ..base.actors import Actor
from ..base.errors import NotFound, Unauthorized
from ..data_folder import DataFolder
from ..store.signing import same
from .accounts import owners

TABLET_TOKEN_PREFIX = "ftt_"
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
"""None that is easily taken for another."""


class Invite(NamedTuple):
    code: str
    expires_at: str

    def link(self, entry: str) -> str:
        # After the `#`, the code stays out of proxies' logs.
        return f"{entry}#/enrol/{self.code}"


def invite(
    folder: DataFolder, study_id: str, hours: float = 24, uses: int = 10, *, by: Actor | None = None
) -> Invite:
    """It ends early if the account or token that it was made `by` loses the right to make it."""
    folder.states.protocol(study_id)
    code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(8))
    expires_at = clock.now(timedelta(hours=hours))
    folder.store.credentials.issue(
        _peppered(folder, code), "invite", study_id, expires_at, uses, owner=by.id if by else None
    )
    return Invite(f"{code[:4]}-{code[4:]}", expires_at)


def list_invites(folder: DataFolder, study_id: str) -> list[Json]:
    """Those that can still be used. Their codes are not kept."""
    names = {owner.id: owner.name for owner in owners(folder).values()}
    return [
        {
            "id": one.hash,
            "made_by": names.get(one.owner or ""),
            "created_at": one.created_at,
            "expires_at": one.expires_at,
            "uses_left": one.uses_left,
        }
        for one in folder.store.credentials.all("invite")
        if one.subject == study_id
    ]


def cancel_invite(folder: DataFolder, study_id: str, invite_id: str) -> None:
    if all(one["id"] != invite_id for one in list_invites(folder, study_id)):
        raise NotFound("no_such_invite")
    folder.store.credentials.cancel(invite_id)


def enrol(folder: DataFolder, code: str, name: str, address: str) -> Json:
    tablet_id = secrets.token_hex(6)
    with folder.guesses.guess(f"invite {address}"), folder.store.writing():
        study_id = folder.store.credentials.spend(_peppered(folder, code), "invite")
        if study_id is None:
            raise Unauthorized("bad_invite", "code")
        folder.store.tablets.add(tablet_id, study_id, name)
    claims = f"{study_id}.{tablet_id}.{base64.urlsafe_b64encode(name.encode()).decode().strip('=')}"
    return {
        "token": f"{TABLET_TOKEN_PREFIX}{claims}.{folder.signer.sign('tablet', claims)}",
        "study_id": study_id,
        "tablet_id": tablet_id,
        "seal_key": seal_key(folder, study_id, tablet_id),
    }


def seal_key(folder: DataFolder, study_id: str, tablet_id: str) -> str:
    """What a tablet seals its hand-over files with."""
    return folder.signer.sign("seal", f"{study_id}.{tablet_id}")


def tablet_actor(folder: DataFolder, token: str) -> Actor | None:
    claims, _, signed = token.removeprefix(TABLET_TOKEN_PREFIX).rpartition(".")
    if not same(folder.signer.sign("tablet", claims), signed):
        return None
    study_id, tablet_id, encoded_name = claims.split(".")
    name = base64.urlsafe_b64decode(encoded_name + "==").decode()
    tablet = folder.store.tablets.get(tablet_id)
    if tablet is None:
        # Enrolled after the backup that this database came from: its signed token vouches for it.
        folder.states.protocol(study_id)
        folder.store.tablets.add(tablet_id, study_id, name)
    elif tablet.revoked_at:
        raise Unauthorized("tablet_revoked")
    return Actor(tablet_id, name, "tablet", study_id)


def revoke(folder: DataFolder, study_id: str, tablet_id: str) -> None:
    """The study's open invites end too: the tablet may hold the link of any of them."""
    with folder.store.writing():
        if not folder.store.tablets.revoke(study_id, tablet_id):
            raise NotFound("no_such_tablet")
        folder.store.credentials.cancel_all("invite", study_id)


def list_tablets(folder: DataFolder, study_id: str) -> list[Json]:
    with folder.states.reading(study_id) as state:
        return [
            {
                "id": tablet.id,
                "name": tablet.name,
                "last_sync": tablet.last_sync,
                "clock_error_s": tablet.clock_error_s,
                "records": state.sent_by[tablet.id],
                "revoked": tablet.revoked_at is not None,
                "areas": state.study.assignments.get(tablet.id, []),
            }
            for tablet in folder.store.tablets.of_study(study_id)
        ]


def _peppered(folder: DataFolder, code: str) -> str:
    """A code is short enough to be found from a plain hash, so the server's key goes in too."""
    return folder.signer.sign("invite", re.sub(r"[\s-]", "", code).upper())
