"""Send an e-mail through the settings' server. Dagster's own sender takes only ASCII, and always logs in."""

import base64
import os
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formatdate, make_msgid, parseaddr

from inventory_assets.model.configuration.settings import SETTINGS_FILE, FailureEmail
from inventory_assets.model.errors import InventoryError, WrongCallError

PASSWORD_VARIABLE = "INVENTORY_SMTP_PASSWORD"
_IMPLICIT_TLS_PORT = 465
_PATIENCE_SECONDS = 15
_LOGGED_IN, _GO_ON, _FOR_GOOD = 235, 334, 500
_SETTING = f"[failure_email] in {SETTINGS_FILE}"


class NoAnswerError(InventoryError):
    """The mail server cannot be used just now."""


def send(email: FailureEmail, subject: str, text: str) -> None:
    message = EmailMessage()
    message["From"], message["To"] = _named(email.sender), [_named(one) for one in email.to]
    message["Subject"], message["Date"] = subject, formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=_address(email.sender).rpartition("@")[2])
    message.set_content(text, cte="quoted-printable")
    with _connected(email) as server:
        server.send_message(message, _address(email.sender), [_address(one) for one in email.to])


def try_server(email: FailureEmail) -> None:
    """All that sending does, short of sending."""
    try:
        with _connected(email):
            pass
    except NoAnswerError as error:
        if PASSWORD_VARIABLE not in os.environ:
            raise WrongCallError(f"{error} Set {PASSWORD_VARIABLE} to start all the same.") from None
        raise


def _address(text: str) -> str:
    user, at, domain = parseaddr(text)[1].rpartition("@")
    return user + at + domain.encode("idna").decode()


def _named(text: str) -> Address:
    user, _, domain = _address(text).rpartition("@")
    return Address(parseaddr(text)[0], user, domain)


@contextmanager
def _connected(email: FailureEmail) -> Iterator[smtplib.SMTP]:
    place, tls = (email.smtp_host, email.smtp_port), ssl.create_default_context()
    try:
        is_private = email.smtp_port == _IMPLICIT_TLS_PORT
        opened = (
            smtplib.SMTP_SSL(*place, timeout=_PATIENCE_SECONDS, context=tls)
            if is_private
            else smtplib.SMTP(*place, timeout=_PATIENCE_SECONDS)
        )
        with opened as server:
            server.ehlo_or_helo_if_needed()
            if not is_private and (is_private := server.has_extn("starttls")):
                server.starttls(context=tls)
                server.ehlo()
            if server.has_extn("auth"):
                _log_in(server, email, is_private)
            unusual = [one for one in (email.sender, *email.to) if not _address(one).isascii()]
            if unusual and not server.has_extn("smtputf8"):
                raise WrongCallError(
                    f"The mail server takes no accent before the @, as in {unusual[0]}. Change it in {_SETTING}."
                )
            yield server
    except OSError as error:
        raise NoAnswerError(
            f"The mail server of {_SETTING}, {email.smtp_host}:{email.smtp_port}, cannot be used: {error}."
        ) from None


def _log_in(server: smtplib.SMTP, email: FailureEmail, is_private: bool) -> None:
    """In UTF-8, which `smtplib` does not. An empty password says that the server needs none."""
    if (password := os.environ.get(PASSWORD_VARIABLE)) is None:
        raise WrongCallError(f"{_SETTING} needs the mail password. Set {PASSWORD_VARIABLE}.")
    if not password:
        return
    if not is_private:
        raise WrongCallError(
            f"The mail server of {_SETTING} offers no TLS, so it is not given the password. Use its TLS port."
        )
    user = email.smtp_user or _address(email.sender)
    if "PLAIN" in server.esmtp_features["auth"].upper().split():
        code, answer = server.docmd("AUTH PLAIN", _encoded(f"\0{user}\0{password}"))
    else:
        code, answer = server.docmd("AUTH LOGIN")
        for word in (user, password):
            code, answer = server.docmd(_encoded(word)) if code == _GO_ON else (code, answer)
    if code != _LOGGED_IN:
        refusal = f"The mail server refuses the login of {user}: {answer.decode(errors='replace')}."
        kind = WrongCallError if code >= _FOR_GOOD else NoAnswerError
        raise kind(f"{refusal} Check {PASSWORD_VARIABLE}, and `smtp_user` under {_SETTING}.")


def _encoded(text: str) -> str:
    return base64.b64encode(text.encode(errors="surrogateescape")).decode()
