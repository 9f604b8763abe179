"""The jobs' names, and which job does in the UI what a command does at a terminal."""

import re

from inventory_assets.model.language import ENGLISH, Language
from inventory_assets.model.wording.messages import message as _

BUILD_EVERYTHING, BUILD_JOB, OBSERVE_JOB = "build_everything", "build_inventory", "observe_inputs"
TRY_INBOX, TAKE_IN_INBOX = "try_inbox", "take_in_inbox"
REVIEW, ACCEPT, COMPARE, FREEZE = "review_findings", "accept_finding", "compare_with_edition", "freeze_edition"

_JOBS = {
    "build": BUILD_EVERYTHING,
    "status": OBSERVE_JOB,
    "check": TRY_INBOX,
    "review": REVIEW,
    "accept": ACCEPT,
    "diff": COMPARE,
    "freeze": FREEZE,
}
_COMMAND = re.compile(rf"(^|\. )?`inventory ({'|'.join(_JOBS)})\b[^`]*`", re.MULTILINE)


def with_jobs(text: str, language: Language = ENGLISH) -> str:
    def job(found: re.Match[str]) -> str:
        named = language.text(_("the job `%(name)s`", name=_JOBS[found[2]]))
        return named if found[1] is None else found[1] + named.capitalize()

    return _COMMAND.sub(job, text)
