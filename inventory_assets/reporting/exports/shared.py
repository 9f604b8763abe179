"""What several exports do alike."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from inventory_assets.audit.review.listing import Review, require_none_open
from inventory_assets.audit.review.wording import language_of, open_lines
from inventory_assets.model.errors import WrongCallError, suggest
from inventory_assets.model.project import Project
from inventory_assets.model.wording.outline import Warned
from inventory_assets.model.wording.text import Progress
from inventory_assets.storage.results import Results
from inventory_assets.trials.what_if import WhatIf


def open_findings(project: Project, review: Review, strict: bool) -> list[str]:
    lines = open_lines(review, language_of(project))
    if strict:
        require_none_open(review, lines, "Nothing was written")
    return lines


def tried_what_if(project: Project, name: str | None, edition: str | None, progress: Progress) -> WhatIf | None:
    if name is not None and edition is not None:
        raise WrongCallError("A what-if varies the project as it stands, so it cannot go with --edition.")
    return None if name is None else WhatIf.of(project, name, progress)


def warnings_of(tried: WhatIf | None) -> list[str]:
    return [Warned(f"Warning: {line}") for line in tried.warnings] if tried else []


def written(out: Path, what: str, results: Results) -> list[str]:
    return [f"Wrote {out}: {what}.", f"Results: {results.origin}."]


def require_known(what: str, names: Iterable[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise WrongCallError(f"There is no {what} {name!r}. {suggest(name, known)}")
