"""Open the current results or an edition's, knowing whether they are stale."""

from collections.abc import Iterator
from contextlib import contextmanager

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.errors import InputError, StaleError
from inventory_assets.model.project import Project
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.status import assess
from inventory_assets.pipeline.steps import WAREHOUSE
from inventory_assets.storage.database import Database, open_database
from inventory_assets.storage.editions import load_edition
from inventory_assets.storage.records import WHOLE
from inventory_assets.storage.results import Results


@contextmanager
def open_results(project: Project, edition: str | None = None, allow_stale: bool = False) -> Iterator[Results]:
    if edition is not None:
        frozen = load_edition(project, edition)
        frozen.require_intact_results()
        with open_database(frozen.database) as database:
            yield Results(database, frozen.folder / "data_raw", edition, "")
        return
    with open_database(project.database) as database:
        stale = _staleness(project, database)
        if stale and not allow_stale:
            raise StaleError(f"The warehouse is stale:\n{stale}\nRun `inventory build` first.")
        yield Results(database, project.data_raw, None, stale)


def _staleness(project: Project, database: Database) -> str:
    try:
        config = load_config(project)
        status = assess(steps_of(config), config, look_inside=False)
    except InputError as error:
        return f"  {error}"
    if not status.stale and status.records[WAREHOUSE].parts[WHOLE]["content_hash"] != database.info["content_hash"]:
        return "  Another build replaced the warehouse just now."
    return status.summary(causes_only=True)
