import base64
import hashlib
import hmac
import json

import pytest

from bollardwatch.monitor.notify.outbox import list_messages
from tests.monitor.notify.desk import DUTY, LIMIT_MM, addressees
from tests.support.certificates import authority
from tests.support.service import count
from tests.support.web_server import WebServer


def is_authentic(secret, headers, body):
    """The check that docs/notifications.md gives to receivers."""
    key = base64.b64decode(secret.removeprefix("whsec_"))
    signed = f"{headers['Webhook-Id']}.{headers['Webhook-Timestamp']}.".encode() + body
    expected = "v1," + base64.b64encode(hmac.new(key, signed, hashlib.sha256).digest()).decode()
    return hmac.compare_digest(expected, headers["Webhook-Signature"])


def test_a_webhook_is_signed_and_needs_no_smtp_server(desk, tmp_path):
    ca_file, context = authority(tmp_path)
    with WebServer(tls=context) as server:
        desk.set(smtp_url=None, alert_to="")
        hook = desk.add(f"{server.url}/hook/s3cret")
        desk.measure({"A-1": LIMIT_MM})
        desk.deliver()
        assert "CERTIFICATE_VERIFY_FAILED" in str(desk.waiting()[0]["last_error"])
        desk.set(ca_file=ca_file)
        desk.deliver(hours=1)
    [request] = server.requests
    assert request.path == "/hook/s3cret"
    assert is_authentic(hook.secret, request.headers, request.body)
    assert not is_authentic(hook.secret, request.headers, request.body.replace(b"A-1", b"A-2"))
    assert 0 <= int(request.headers["Webhook-Timestamp"]) - desk.now.timestamp() < 300
    worst = json.loads(request.body)["alarms"][0]
    expected = {"asset_id": "A-1", "berth": "North Quay", "level": "limit", "margin_mm": -0.5}
    assert worst | expected == worst
    assert desk.waiting() == []
    assert "s3cret" not in str(list_messages(desk.service).items)
    assert count(desk.service, "audit_log a WHERE a::text ~ 's3cret|whsec_'") == 0


@pytest.mark.parametrize("status", [302, 500])
def test_only_2xx_counts_and_a_retry_keeps_its_id(desk, status):
    with WebServer() as server:
        server.answer = lambda request: (status, {"Location": "/elsewhere"}, b"")
        desk.add(server.url)
        desk.measure({"A-1": LIMIT_MM})
        assert addressees(desk.deliver()) == [DUTY]
        assert f"HTTP {status}" in str(desk.waiting()[0]["last_error"])
        server.answer = lambda request: (204, {}, b"")
        assert desk.deliver(hours=1) == desk.waiting() == []
    first, second = server.requests
    assert first.headers["Webhook-Id"] == second.headers["Webhook-Id"]
