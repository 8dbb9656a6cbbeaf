"""Probes for whatever supervises the service. They need no key."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

import migrations
from app.web.context import AppDatabase
from app.web.problems import UnavailableError, declared

router = APIRouter(tags=["Health"])


class Health(BaseModel):
    status: Literal["ok"] = "ok"


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_health() -> Health:
    """The process is alive."""
    return Health()


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=declared(UnavailableError, migrations.SchemaError))
def check_readiness(database: AppDatabase) -> Health:
    """The database answers and is migrated. The broker may be down: runs then wait for it."""
    with database.read() as session:
        migrations.check_current(session.connection())
    return Health()
