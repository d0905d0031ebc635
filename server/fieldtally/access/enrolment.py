"""Inviting, enrolling, recognising and revoking tablets."""

import base64
import re
import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from fieldtally_core.records.names import plain_text
from fieldtally_core.records.problems import Json

from ..base import clock
from ..base.actors import Actor
from ..base.errors import NotFound, Unauthorized
from ..data_folder import DataFolder
from ..store.signing import same
from .accounts import owners
from .teams import take_over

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


def enrol(
    folder: DataFolder, code: str, name: str, address: str, tokens: Sequence[str] = ()
) -> Json:
    """A tablet that shows its token for the study, among `tokens`, stays the same team.

    If it was revoked it does so under a new id, so that the revoked token stays dead.
    """
    with folder.guesses.guess(f"invite {address}"), folder.store.writing():
        study_id = folder.store.credentials.spend(_peppered(folder, code), "invite")
        if study_id is None:
            raise Unauthorized("bad_invite", "code")
        held = filter(None, (_claims(folder, token) for token in tokens))
        former = next((one.id for one in held if one.study_id == study_id), None)
        known = folder.store.tablets.get(former) if former else None
        revoked = known if known and known.revoked_at else None
        tablet_id = former if former and not revoked else secrets.token_hex(6)
        folder.store.tablets.add(tablet_id, study_id, name)
        folder.store.tablets.rename(tablet_id, name)
    if revoked:
        with folder.states.reading(study_id) as state:
            if revoked.id not in state.study.successors:
                actor = Actor(tablet_id, name, "tablet", study_id)
                take_over(folder, actor, study_id, tablet_id, revoked.id)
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


class _Claims(NamedTuple):
    study_id: str
    id: str
    name: str


def _claims(folder: DataFolder, token: str) -> _Claims | None:
    claims, _, signed = token.removeprefix(TABLET_TOKEN_PREFIX).rpartition(".")
    if not same(folder.signer.sign("tablet", claims), signed):
        return None
    study_id, tablet_id, encoded_name = claims.split(".")
    return _Claims(study_id, tablet_id, base64.urlsafe_b64decode(encoded_name + "==").decode())


def tablet_actor(folder: DataFolder, token: str) -> Actor | None:
    if not (claims := _claims(folder, token)):
        return None
    study_id, tablet_id, name = claims
    tablet = folder.store.tablets.get(tablet_id)
    if tablet is None:
        # Enrolled after the backup that this database came from: its signed token vouches for it.
        folder.states.protocol(study_id)
        folder.store.tablets.add(tablet_id, study_id, name)
    elif tablet.revoked_at:
        raise Unauthorized("tablet_revoked")
    return Actor(tablet_id, tablet.name if tablet else name, "tablet", study_id)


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
                "replaced_by": state.study.successors.get(tablet.id),
            }
            for tablet in folder.store.tablets.of_study(study_id)
        ]


def _peppered(folder: DataFolder, code: str) -> str:
    """A code is short enough to be found from a plain hash, so the server's key goes in too."""
    return folder.signer.sign("invite", re.sub(r"[\s-]", "", plain_text(code)).upper())
