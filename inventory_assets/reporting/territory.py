"""The territory that a filing covers: all of Spain, or the EMEP domain, which lacks the Canary Islands."""

from contextlib import suppress

from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.outline import Warned
from inventory_assets.model.project import Project
from inventory_assets.model.settings import SETTINGS_FILE, layered
from inventory_assets.reporting.options import TERRITORIES
from inventory_assets.storage.editions import load_edition

_NOT_CHOSEN = Warned(
    "This project has not chosen a territory, so the Canary Islands are included. A filing under the air convention "
    f'leaves them out. Write territory = "emep" at the top of {SETTINGS_FILE}, or "national" to keep them.'
)


def territory_of(project: Project, edition: str | None, asked: str | None) -> tuple[str, list[str]]:
    """The territory, and what the user must be told of it. An edition keeps the one that it was frozen with."""
    if asked:
        return asked, []
    if edition is not None and (frozen := _setting(Project(load_edition(project, edition).folder))):
        with suppress(InputError):
            if _setting(project) not in (None, frozen):
                return frozen, [Warned(f"Edition {edition} keeps its own territory, {frozen}, and not the project's.")]
        return frozen, []
    chosen = _setting(project)
    return chosen or "national", [] if chosen else [_NOT_CHOSEN]


def _setting(project: Project) -> str | None:
    """That one alone, as stored results can be exported while other settings are wrong."""
    chosen = layered(project, SETTINGS_FILE)[0].get("territory")
    if chosen not in (None, *TERRITORIES):
        fix = suggest(str(chosen), TERRITORIES)
        raise InputError(Problem(SETTINGS_FILE, "is not a `territory`", fix, value=str(chosen)))
    return chosen
