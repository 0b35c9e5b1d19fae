"""A real SMTP server on loopback."""

import email
import email.policy

import pytest
from aiosmtpd.controller import Controller

from tests.support.waiting import free_port, wait_until


class MailServer:
    """Keeps what it accepts: `messages` as `EmailMessage`, and `envelopes` in the same order.

    It can be stopped and started again on the same port. Options go to aiosmtpd's `Controller`;
    a subclass may add aiosmtpd's other `handle_` hooks.
    """

    def __init__(self, **options):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.messages = []
        self.envelopes = []
        self._options = {"server_hostname": "localhost", "ready_timeout": 30} | options
        self._controller = None

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"

    def start(self):
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, **self._options)
        self._controller.start()

    def stop(self):
        if self._controller is not None:
            self._controller.stop()
            self._controller = None

    def wait_for(self, count, timeout_s=30):
        """All messages, once there are at least `count`."""
        wait_until(lambda: len(self.messages) >= count, f"{count} message(s)", timeout_s)
        return list(self.messages)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()


@pytest.fixture
def smtp():
    with MailServer() as server:
        yield server
