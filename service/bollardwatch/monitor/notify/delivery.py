"""Takes messages from the outbox to their recipients, and marks them as sent last of all."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from bollardwatch.errors import NotFound, Refused
from bollardwatch.monitor.notify.content import concerns, gather
from bollardwatch.monitor.notify.mail import send_mail
from bollardwatch.monitor.notify.recipients import (
    Recipient,
    covered_berth_keys,
    everyone,
    new_recipient,
)
from bollardwatch.monitor.notify.webhook import send_webhook
from bollardwatch.monitor.notify.wording import Letter
from bollardwatch.monitor.service import Service
from bollardwatch.monitor.workers import Workers, internal_error
from bollardwatch.rules.notifying import LONGEST_RETRY_S, retry_delay
from bollardwatch.store import alarms, audit, message_items, outbox
from bollardwatch.store.database import Connection, Row
from bollardwatch.store.message_items import Selection
from bollardwatch.text import Text

log = logging.getLogger(__name__)

#: For each channel, and again for its recipients that have been failing, so that those cannot
#: crowd out the rest. Some mail providers allow no more connections than this.
SENDERS = 3


def deliver_due(service: Service, now: datetime, workers: Workers | None = None) -> None:
    """Sends what is due: each recipient's on a worker, or without workers one after another."""
    while _address_next(service, now):
        pass
    with service.db.connection() as connection:
        due = outbox.due_recipients(connection, now)
    for row in due:
        if row["channel"] == "email" and service.settings.smtp_url is None:
            continue
        key = row["recipient_key"]
        if workers is None:
            _drain(service, key, now, threading.Event())
        else:
            work = partial(_drain, service, key, now, workers.stopping)
            workers.start(("send", key), work, group=(row["channel"], row["failing"]), most=SENDERS)


def _address_next(service: Service, now: datetime) -> bool:
    """Gives each recipient whom it concerns a copy of one unaddressed message."""
    with service.db.transaction() as connection:
        topic = outbox.claim_unaddressed(connection, now)
        if topic is None or not (audience := everyone(service, connection)):
            return False
        for recipient in audience:
            if concerns(connection, topic, recipient, now):
                outbox.add(connection, topic, recipient.key, recipient.channel, recipient.shown)
        if uncovered := _uncovered(connection, topic, audience, now):
            cause = Text("No recipient is set for: {names}.", names=uncovered)
            until = now + timedelta(seconds=LONGEST_RETRY_S)
            outbox.hold(connection, topic["id"], cause, now, until)
        else:
            outbox.delete(connection, topic["id"])
        return True


def _uncovered(
    connection: Connection, topic: Row, audience: list[Recipient], now: datetime
) -> list[str]:
    covered = covered_berth_keys(audience)
    if covered is None or topic["kind"] != "changes":
        return []
    selection = Selection(topic["kind"], topic["batch"], now, covered)
    return message_items.unanswered_elsewhere(connection, selection)


def _drain(service: Service, key: str, now: datetime, stopping: threading.Event) -> None:
    """Stops at the first failure, to give up its place; the next beat takes the next message."""
    started_s = time.monotonic()

    def clock() -> datetime:
        return now + timedelta(seconds=time.monotonic() - started_s)

    while not stopping.is_set():
        with service.db.transaction() as connection:
            row = outbox.claim(connection, key, clock())
            if row is None:
                return
            recipient = next((r for r in everyone(service, connection) if r.key == key), None)
            if recipient is None or not concerns(connection, row, recipient, clock()):
                # The recipient was removed or changed, and may have been the only one.
                outbox.delete(connection, row["id"])
                outbox.add_unaddressed(connection, row["kind"], row["batch"], row["created_at"])
            elif _attempt(service, connection, row, recipient, clock):
                return


def _attempt(
    service: Service,
    connection: Connection,
    row: Row,
    recipient: Recipient,
    clock: Callable[[], datetime],
) -> Text | None:
    """Sends a locked row and records the outcome. Gives the cause of a failure."""
    try:
        content = gather(connection, row, recipient, clock())
        letter = Letter(content, recipient.language, service.settings)
        if recipient.secret is None:
            send_mail(service.settings, recipient.address, letter)
        else:
            send_webhook(service.settings, recipient.address, recipient.secret, letter, clock())
    except Refused as refusal:
        cause = refusal.text
    except Exception as error:
        # A message that cannot be written must wait its turn like one that cannot be sent.
        log.exception("Message %s could not be written", row["id"])
        cause = internal_error(error)
    else:
        outbox.mark_sent(connection, row["id"], letter.subject, clock())
        log.info("Sent message %s to %s", row["id"], recipient.shown)
        return None
    log.warning("Message %s to %s failed: %s", row["id"], recipient.shown, cause)
    now = clock()
    outbox.mark_failed(connection, row["id"], cause, now, now + retry_delay(row["attempts"] + 1))
    return cause


def send_test(
    service: Service, to: str | None, *, actor: str, now: datetime
) -> list[tuple[Recipient, Text | None]]:
    """Sends a test as alarms are sent: to a recipient's number, to an address, or to everyone.

    Gives each recipient with the cause of its failure, if any. A failed test is not tried again.
    """
    with service.db.connection() as connection:
        audience = everyone(service, connection)
    if to is not None:
        audience = [r for r in audience if to in (str(r.id), r.address, r.key)]
    if not audience and to and "@" in to and "://" not in to:
        audience = [new_recipient(service, to)]
    if not audience:
        raise NotFound(Text("There is no such recipient. Add one, or set BOLLARDWATCH_ALERT_TO."))
    return [(recipient, _test(service, recipient, actor, now)) for recipient in audience]


def _test(service: Service, recipient: Recipient, actor: str, now: datetime) -> Text | None:
    # One transaction, so that the running service never sees the row and sends it too.
    with service.db.transaction() as connection:
        topic = {"kind": "test", "batch": alarms.new_batch(connection), "created_at": now}
        row = outbox.add(connection, topic, recipient.key, recipient.channel, recipient.shown)
        assert row is not None
        if cause := _attempt(service, connection, row, recipient, lambda: now):
            outbox.delete(connection, row["id"])
        audit.record(connection, now, actor, "recipient.test", recipient.shown, sent=not cause)
        return cause
