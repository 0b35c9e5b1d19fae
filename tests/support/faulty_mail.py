"""An SMTP server that misbehaves on demand."""

import asyncio

from tests.support.mail import MailServer


class FaultyMailServer(MailServer):
    """Refuses the addresses in `refusing`, and does not answer while one is in `hanging`.

    While `withholding` is true it keeps a message but does not say so. `stuck` lists the addresses
    for which it has kept a sender waiting.
    """

    def __init__(self, **options):
        super().__init__(**options)
        self.refusing = set()
        self.hanging = set()
        self.withholding = False
        self.stuck = []

    async def handle_RCPT(self, server, session, envelope, address, options):
        await self._stall(address, lambda: address in self.hanging)
        if address in self.refusing:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        answer = await super().handle_DATA(server, session, envelope)
        await self._stall(envelope.rcpt_tos[0], lambda: self.withholding)
        return answer

    async def _stall(self, address, condition):
        if condition():
            self.stuck.append(address)
        while condition():
            await asyncio.sleep(0.02)

    def to(self, address):
        return [message for message in list(self.messages) if message["To"] == address]


def text_of(message, form="plain"):
    return message.get_body([form]).get_content()
