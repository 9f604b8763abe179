"""A user's mistake, as the UI shows it: in plain words that name a job, and with no stack trace."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import dagster as dg

from inventory_assets.model.errors import InventoryError
from inventory_assets.orchestration.job_names import BUILD_EVERYTHING, with_jobs

_INTERRUPTIONS = ("KeyboardInterrupt", "DagsterExecutionInterruptedError")
_is_passed_on: ContextVar[bool] = ContextVar("is_passed_on", default=False)


@contextmanager
def plain_failures(then: str = BUILD_EVERYTHING) -> Iterator[None]:
    """`then` is the job to launch afterwards, unless the error names one."""
    try:
        yield
    except (InventoryError, OSError) as error:
        raise failure(str(error), then) from None


def failure(text: str, then: str = BUILD_EVERYTHING) -> dg.Failure:
    sys.tracebacklimit = 0  # Dagster has no option for an error without its stack.
    if not _is_passed_on.get():
        said = with_jobs(text)
        text = said if said != text else f"{text}\nOnce that is mended, launch the job `{then}`."
    return dg.Failure(text, allow_retries=False)


@contextmanager
def tracebacks_restored() -> Iterator[None]:
    try:
        yield
    finally:
        vars(sys).pop("tracebacklimit", None)


@contextmanager
def failures_passed_on() -> Iterator[None]:
    """Around runs whose failure the caller reports, in the words that suit its own user."""
    token = _is_passed_on.set(True)
    try:
        yield
    finally:
        _is_passed_on.reset(token)


def causes_of(events: Iterable[dg.DagsterEvent]) -> str:
    """Why a run's steps failed, in those words where there are any."""
    causes = []
    for event in (event for event in events if event.is_step_failure):
        failure = event.step_failure_data
        if failure.user_failure_data and failure.user_failure_data.description:
            causes.append(failure.user_failure_data.description)
        elif failure.error and failure.error.cls_name not in _INTERRUPTIONS:
            causes.append(f"{event.step_key}: {failure.error.to_string()}")
    return "\n".join(dict.fromkeys(causes))
