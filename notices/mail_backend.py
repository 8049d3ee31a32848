from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

from notices.outbox import queue_email


class OutboxBackend(BaseEmailBackend):
    """Puts what Django sends into the outbox, as plain text from the installation's own address.

    That is password resets and invitations, whose links sign their reader in. So every such body counts as secret.
    """

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        messages = [message for message in email_messages if message.recipients()]
        if any(message.attachments for message in messages):
            raise ValueError("The outbox carries no attachments. Send a link instead.")
        for message in messages:
            queue_email(message.recipients(), str(message.subject), str(message.body), secret=True)
        return len(messages)
