"""The record of who changed what."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from bollardwatch.monitor.audit_log import list_entries
from bollardwatch.web.access import Manager
from bollardwatch.web.dependencies import ServiceDep

router = APIRouter(tags=["access"])


class AuditEntry(BaseModel):
    id: int
    at: datetime
    actor: str
    action: str = Field(examples=["reading.void"])
    subject: str
    detail: dict[str, Any]


class AuditEntries(BaseModel):
    items: list[AuditEntry]
    next: str | None


@router.get("/api/v1/audit")
def read_audit_log(
    service: ServiceDep,
    _: Manager,
    cursor: str | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> AuditEntries:
    """Newest first."""
    page = list_entries(service, cursor=cursor, limit=limit)
    return AuditEntries.model_validate({"items": page.items, "next": page.next})
