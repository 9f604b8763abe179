"""The territory that a filing covers: all of Spain, or the EMEP domain, which lacks the Canary Islands."""

from collections.abc import Iterable

from inventory_assets.model.configuration.settings import SETTINGS_FILE, layered
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.project import Project
from inventory_assets.model.wording.outline import Warned
from inventory_assets.reporting.options import TERRITORIES
from inventory_assets.storage.editions import load_edition
from inventory_assets.trials.what_if import variant_of

_NOT_CHOSEN = Warned(
    "This project has not chosen a territory, so the Canary Islands are included. A filing under the air convention "
    f'leaves them out. Write territory = "emep" at the top of {SETTINGS_FILE}, or "national" to keep them.'
)
_FROZEN_WITHOUT = (
    "Edition %s was frozen without a territory, so the Canary Islands are included, as they were then. "
    "To leave them out, give `--territory emep`, or `--domain emep` for the grid."
)


def territory_of(project: Project, edition: str | None, asked: str | None) -> tuple[str, list[str]]:
    """The territory, and what the user must be told of it. An edition keeps the one that it was frozen with."""
    if asked:
        return asked, []
    if edition is None:
        chosen = _setting(project)
        return chosen or "national", [] if chosen else [_NOT_CHOSEN]
    frozen = _setting(Project(load_edition(project, edition).folder))
    try:
        now = _setting(project)
    except InputError:
        now = None
    if frozen is None and now != "national":
        return "national", [Warned(_FROZEN_WITHOUT % edition) if now else _NOT_CHOSEN]
    kept = Warned(f"Edition {edition} keeps its own territory, {frozen}, and not the project's.")
    return frozen or "national", [kept] if frozen and now not in (None, frozen) else []


def passed_over(project: Project, what_ifs: Iterable[str], territory: str) -> list[str]:
    """One file has one territory, so a what-if cannot choose its own."""
    return [
        Warned(f"The what-if {name} sets another territory, which is not used. This export is {territory}.")
        for name in what_ifs
        if _setting(variant_of(project, name)) not in (_setting(project), territory)
    ]


def _setting(project: Project) -> str | None:
    """That one alone, as stored results can be exported while other settings are wrong."""
    chosen = layered(project, SETTINGS_FILE)[0].get("territory")
    if chosen not in (None, *TERRITORIES):
        fix = suggest(str(chosen), TERRITORIES)
        raise InputError(Problem(SETTINGS_FILE, "is not a `territory`", fix, value=str(chosen)))
    return chosen
