"""Making, finding and revoking keys."""

import hashlib
import secrets
from datetime import datetime
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator
from sqlalchemy import Select, select, update
from sqlalchemy.orm import Session

from app.access.principal import Principal, Role
from app.access.tables import ApiKey
from app.conferences.service import lock_conference
from app.conferences.tables import Conference, StoredReviewer
from app.db import now
from app.errors import InputError, NotFoundError
from app.formats.records import Id, Text
from app.settings import Settings
from app.web.paging import Page, Window

_PREFIX = "fc_"
_HINT_LENGTH = len(_PREFIX) + 4


class KeyCreate(BaseModel):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"role": "chair", "name": "Track chair"}]}
    )

    role: Role
    name: Text = Field("", description="Whose key it is. Histories show this.")
    reviewer: Id | None = Field(None, description="For the role `reviewer`: that reviewer's id.")

    @model_validator(mode="after")
    def _reviewer_goes_with_role(self) -> Self:
        if (self.role is Role.REVIEWER) != (self.reviewer is not None):
            raise ValueError("A reviewer's key needs `reviewer`, and no other key takes it")
        return self


class Key(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    role: Role
    name: str
    reviewer: str | None
    hint: str = Field(description="How the key begins.", examples=["fc_Zk3q"])
    created_at: datetime
    revoked_at: datetime | None


class NewKey(Key):
    key: str = Field(description="The secret. It is shown this once.")


def hash_key(secret: str) -> str:
    # A made key holds 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_key(session: Session, conference: Conference | None, wanted: KeyCreate) -> NewKey:
    """Make a key for one conference, or with no conference an admin's."""
    if (conference is None) != (wanted.role is Role.ADMIN):
        raise InputError("Admin keys are made at /v1/keys, and all others at a conference's /keys.")
    if conference is not None:
        lock_conference(session, conference)
        _check_reviewer(session, conference, wanted.reviewer)
    secret = _PREFIX + secrets.token_urlsafe(32)
    row = ApiKey(
        conference_id=conference and conference.id,
        hint=secret[:_HINT_LENGTH],
        hash=hash_key(secret),
        **wanted.model_dump(),
    )
    session.add(row)
    session.flush()
    return NewKey(key=secret, **Key.model_validate(row).model_dump())


def list_keys(session: Session, conference: Conference | None, window: Window) -> Page[Key]:
    page = window.fetch(session, _keys_of(conference).order_by(ApiKey.id))
    return window.page(map(Key.model_validate, page.items), page.total)


def revoke_key(session: Session, conference: Conference | None, key_id: int) -> None:
    row = session.scalar(_keys_of(conference).where(ApiKey.id == key_id))
    if row is None:
        raise NotFoundError(f"There is no key {key_id} here.")
    row.revoked_at = row.revoked_at or now()


def revoke_orphaned_keys(session: Session, conference: Conference) -> None:
    """A removed reviewer's key must not open the papers of whoever is given that id next."""
    present = select(StoredReviewer.id).filter_by(conference_id=conference.id, id=ApiKey.reviewer)
    session.execute(
        update(ApiKey)
        .filter_by(conference_id=conference.id, role=Role.REVIEWER, revoked_at=None)
        .where(~present.exists())
        .values(revoked_at=now())
    )


def has_admin(session: Session, settings: Settings) -> bool:
    usable = _keys_of(None).where(ApiKey.revoked_at.is_(None)).limit(1)
    return settings.admin_key is not None or session.scalar(usable) is not None


def configured_admin(settings: Settings, key_hash: str) -> Principal | None:
    key = settings.admin_key
    if key and secrets.compare_digest(key_hash, hash_key(key.get_secret_value())):
        return Principal(Role.ADMIN, "admin", key_hash)
    return None


def stored_principal(session: Session, key_hash: str) -> Principal | None:
    found = session.execute(
        select(ApiKey, Conference.slug)
        .outerjoin(Conference)
        .where(ApiKey.hash == key_hash, ApiKey.revoked_at.is_(None))
    ).first()
    if found is None:
        return None
    key, slug = found
    name = key.name or f"{key.role} key {key.id}"
    return Principal(Role(key.role), name, key_hash, slug, key.reviewer)


def principal_of(session: Session, settings: Settings, key_hash: str) -> Principal | None:
    """Whose key has this hash, unless it has been revoked."""
    return configured_admin(settings, key_hash) or stored_principal(session, key_hash)


def _keys_of(conference: Conference | None) -> Select[ApiKey]:
    return select(ApiKey).where(ApiKey.conference_id == (conference and conference.id))


def _check_reviewer(session: Session, conference: Conference, reviewer: str | None) -> None:
    known = select(StoredReviewer.id).filter_by(conference_id=conference.id, id=reviewer)
    if reviewer is not None and session.scalar(known) is None:
        raise InputError(f'There is no reviewer "{reviewer}". Import them before making their key.')
