"""Answers that are files to save."""

from typing import Any
from urllib.parse import quote

from fastapi import Response

BINARY = "application/octet-stream"
CSV = "text/csv"
PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(data: bytes, filename: str, media_type: str) -> Response:
    """The name may be a user's, in any script (RFC 6266)."""
    plain = "".join(c if c.isascii() and (c.isalnum() or c in "._-") else "_" for c in filename)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(filename, safe='')}"
    return Response(data, media_type=media_type, headers={"Content-Disposition": disposition})


def described(*media_types: str) -> dict[str, Any]:
    """A route's arguments that describe such an answer in OpenAPI."""
    content: dict[str, Any] = {media_type: {} for media_type in media_types}
    return {"response_class": Response, "responses": {200: {"content": content}}}
