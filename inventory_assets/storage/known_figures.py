"""Which national figures have been numbers: in the last edition, or in any warehouse published since."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.model.years import numbers_in, spans
from inventory_assets.storage.database import open_database
from inventory_assets.storage.disk import replacing
from inventory_assets.storage.editions import Edition, last_edition

FORMAT_VERSION = 1
Known = dict[tuple[str, str], set[int]]
"""The years of each source and pollutant."""


def known_figures(project: Project) -> Known:
    edition = last_edition(project)
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads(_path(project).read_bytes())
        if (stored["format_version"], stored["edition"]) == (FORMAT_VERSION, _stamp(edition)):
            return {(source, pollutant): set(numbers_in(years)) for source, pollutant, years in stored["figures"]}
    known: Known = {}
    for path in (project.database, *([edition.database] if edition else [])):
        with suppress(InventoryError), open_database(path) as database:
            sql = "SELECT source, pollutant, year FROM emissions_national WHERE emission_t IS NOT NULL"
            _add(known, database.connection.execute(sql).fetchall())
    return known


def remember_figures(project: Project, figures: Iterable[tuple[str, str, int]]) -> None:
    """Call it before the warehouse that holds them replaces the old one."""
    known = known_figures(project)
    _add(known, figures)
    listed = [[*figure, spans(years)] for figure, years in sorted(known.items())]
    stored = {"format_version": FORMAT_VERSION, "edition": _stamp(last_edition(project)), "figures": listed}
    with replacing(_path(project), synced=False) as partial:
        partial.write_text(json.dumps(stored), encoding="utf-8")


def _add(known: Known, figures: Iterable[tuple[str, str, int]]) -> None:
    for source, pollutant, year in figures:
        known.setdefault((source, pollutant), set()).add(year)


def _stamp(edition: Edition | None) -> str:
    return edition.manifest["frozen_at"] if edition else ""


def _path(project: Project) -> Path:
    return project.warehouse / "known_figures.json"
