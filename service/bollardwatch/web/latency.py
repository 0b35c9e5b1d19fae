"""Times each HTTP request, for /metrics."""

import time
from http import HTTPMethod

from prometheus_client import Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

REQUEST_DURATION = Histogram(
    "bollardwatch_http_request_duration_seconds",
    "Time from a request to the end of its answer, in this process.",
    ["method", "route", "status"],
    buckets=(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120),
    registry=None,
)


class LatencyMiddleware:
    """Labels come from fixed sets, so that neither a bollard's id nor a scanner makes a series."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        status = 500

        async def note_status(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            await send(message)

        started_s = time.perf_counter()
        try:
            await self.app(scope, receive, note_status)
        finally:
            REQUEST_DURATION.labels(
                method=scope["method"] if scope["method"] in HTTPMethod.__members__ else "other",
                route=getattr(scope.get("route"), "path", "other"),
                status=f"{status // 100}xx",
            ).observe(time.perf_counter() - started_s)
