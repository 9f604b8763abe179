"""The e-mail of a failed run, against a mail server that the test runs on loopback."""

import base64
import email
import email.policy
import socketserver
import ssl
import subprocess
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import dagster as dg
import pytest

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.errors import WrongCallError
from inventory_assets.orchestration.alerts import try_mail
from inventory_assets.orchestration.graph import definitions_for
from inventory_assets.orchestration.mail import PASSWORD_VARIABLE
from tests.orchestration.processes import free_port, run_job
from tests.programs import program
from tests.projects import put

PASSWORD = "s3cr3t/:@ñ"


class Session(socketserver.StreamRequestHandler):
    def say(self, *lines):
        self.connection.sendall("".join(f"{line}\r\n" for line in lines).encode())

    def hear(self):
        return self.rfile.readline().decode().rstrip("\r\n")

    def handle(self):
        state = self.server.state
        self.say("220 here")
        while (line := self.hear()) and (verb := line.split()[0].upper()) != "QUIT":
            if verb == "EHLO":
                self.say("250-here", *(f"250-{offer}" for offer in state.offers), "250 8BITMIME")
            elif verb == "STARTTLS":
                self.say("220 go on")
                self.connection = state.tls.wrap_socket(self.connection, server_side=True)
                self.rfile = self.connection.makefile("rb")
            elif verb == "AUTH":
                self.say("235 in" if self.login(line) == ["inventory@example.org", PASSWORD] else "535 wrong")
            elif verb == "DATA" and not state.is_busy:
                self.say("354 go on")
                state.mails.append(
                    email.message_from_string("\n".join(iter(self.hear, ".")), policy=email.policy.default)
                )
                self.say("250 taken")
            else:
                self.say("451 later" if verb == "DATA" else "250 fine")
        self.say("221 bye")
        self.rfile.close()
        self.connection.close()

    def login(self, line):
        if "PLAIN" in line:
            return base64.b64decode(line.split()[2]).decode().split("\0")[1:]
        return [self.say("334 ") or base64.b64decode(self.hear()).decode() for _ in range(2)]


@pytest.fixture
def tls(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=here"]
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([program("openssl"), *request, *names], check=True, capture_output=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return context


def tell_the_team(project, port, sender="Inventario de España <inventory@example.org>"):
    settings = (
        f'[failure_email]\nto = ["team@example.org"]\nsender = "{sender}"\nsmtp_host = "127.0.0.1"\nsmtp_port = {port}'
    )
    put(project, "inventory.toml", f"last_year = 1994\n{settings}")
    return load_config(project)


@contextmanager
def mail_server(tls, *offers):
    with socketserver.TCPServer(("127.0.0.1", 0), Session) as server:
        server.state = SimpleNamespace(tls=tls, offers=offers, mails=[], is_busy=False, port=server.server_address[1])
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server.state
        finally:
            server.shutdown()


@pytest.mark.parametrize("offers", [("STARTTLS", "AUTH PLAIN"), ("STARTTLS", "AUTH LOGIN"), ("STARTTLS",), ()])
def test_a_failed_run_is_told_once_and_a_busy_server_is_tried_again(unbuilt, tls, monkeypatch, offers):
    assert "email_on_failure" not in {one.name for one in definitions_for(load_config(unbuilt)).sensors}
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    if len(offers) < 2:
        monkeypatch.delenv(PASSWORD_VARIABLE)
    put(unbuilt, "asphalt_production/año.csv", "year,hot_mix_mt\n1992,-3\n")
    with mail_server(tls, *offers) as server, dg.DagsterInstance.ephemeral() as instance:
        try_mail(config := tell_the_team(unbuilt, server.port), pytest.fail)
        options = {"tags": {"dagster/schedule_name": "yearly_backfill"}, "raise_on_error": False}
        run_job(
            unbuilt,
            "build_inventory",
            instance=instance,
            asset_selection=[dg.AssetKey(["clean", "asphalt_production"])],
            **options,
        )
        sensor, context = (
            definitions_for(config).resolve_sensor_def("email_on_failure"),
            dg.build_sensor_context(instance),
        )
        sent = []
        for server.is_busy in (True, False, False):
            sensor(context)
            sent.append(len(server.mails))
    assert (sent, sensor.default_status.value) == ([0, 1, 1], "RUNNING")
    (mail,) = server.mails
    assert (mail["Subject"], mail["From"]) == (
        "Inventory: the yearly run failed",
        "Inventario de España <inventory@example.org>",
    )
    assert (bool(mail["Date"].datetime), "asphalt_production/año.csv, row 2" in mail.get_content()) == (True, True)


@pytest.mark.parametrize(
    ("offers", "password", "sender", "cause"),
    [
        (("STARTTLS", "AUTH PLAIN"), None, "inventory@example.org", f"Set {PASSWORD_VARIABLE}"),
        (("STARTTLS", "AUTH PLAIN"), "wrong", "inventory@example.org", "refuses the login"),
        (("AUTH PLAIN",), PASSWORD, "inventory@example.org", "offers no TLS"),
        ((), None, "emisión@example.org", "no accent before the @"),
    ],
)
def test_what_would_lose_the_e_mail_is_refused_at_the_start(unbuilt, tls, monkeypatch, offers, password, sender, cause):
    monkeypatch.setenv(PASSWORD_VARIABLE, password or "")
    if password is None:
        monkeypatch.delenv(PASSWORD_VARIABLE)
    with mail_server(tls, *offers) as server, pytest.raises(WrongCallError, match=cause):
        try_mail(tell_the_team(unbuilt, server.port, sender), pytest.fail)


def test_a_server_that_is_down_only_warns(unbuilt, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    try_mail(tell_the_team(unbuilt, free_port()), (said := []).append)
    assert "cannot be used" in said[0]
