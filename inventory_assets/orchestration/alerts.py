"""An e-mail when the yearly run, or any other run that the daemon launches, fails to build."""

import html
import os
from typing import Any

import dagster as dg

from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.settings import SETTINGS_FILE, Config
from inventory_assets.orchestration.keys import causes_of

PASSWORD_VARIABLE = "INVENTORY_SMTP_PASSWORD"
_IMPLICIT_TLS_PORT = 465


def failure_sensors(job: Any, config: Config) -> list[dg.SensorDefinition]:
    """None, unless the settings say whom to tell."""
    if (email := config.settings.failure_email) is None:
        return []

    def body(context: dg.RunFailureSensorContext) -> str:
        causes = causes_of(context.get_step_failure_events()) or context.failure_event.message or ""
        text = f"Run {context.dagster_run.run_id} of {config.project.root} failed.\n\n{causes}"
        # Dagster sends HTML, and only in ASCII.
        return html.escape(text).replace("\n", "<br>\n").encode("ascii", "xmlcharrefreplace").decode()

    sensor = dg.make_email_on_run_failure_sensor(
        name="email_on_failure",
        monitored_jobs=[job],
        default_status=dg.DefaultSensorStatus.RUNNING,
        email_to=email.to,
        email_from=email.sender,
        email_subject_fn=_subject,
        email_body_fn=body,
        email_password=os.environ.get(PASSWORD_VARIABLE, ""),
        smtp_host=email.smtp_host,
        smtp_port=email.smtp_port,
        smtp_user=email.smtp_user,
        smtp_type="SSL" if email.smtp_port == _IMPLICIT_TLS_PORT else "STARTTLS",
    )
    return [sensor]


def _subject(context: dg.RunFailureSensorContext) -> str:
    is_yearly = "dagster/schedule_name" in context.dagster_run.tags
    return f"Inventory: {'the yearly run' if is_yearly else 'a build'} failed"


def require_password(config: Config) -> None:
    """Now, and not in January."""
    if config.settings.failure_email and not os.environ.get(PASSWORD_VARIABLE):
        raise WrongCallError(f"[failure_email] in {SETTINGS_FILE} needs the mail password. Set {PASSWORD_VARIABLE}.")
