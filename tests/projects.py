"""Make and inspect projects in tests."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from inventory_assets.cli import main
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import build_everything
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.status import assess
from inventory_assets.storage.database import open_database

CHECKOUT = Path(__file__).resolve().parents[1]
FIXTURES = CHECKOUT / "tests" / "fixtures"


def new_project(folder, settings=""):
    """The bundled data, not yet built. `settings` replaces inventory.toml."""
    shutil.copytree(CHECKOUT / "data_raw", folder / "data_raw")
    shutil.copy(CHECKOUT / "workspace.yaml", folder)
    project = Project.at(folder)
    if settings:
        put(project, "inventory.toml", settings)
    return project


def first_release_project(folder):
    """A project for 1990-1991 as release 1.0.0 left it, with a warehouse and the edition `v1`."""
    shutil.unpack_archive(FIXTURES / "project_v1.tar.xz", folder, filter="data")
    return Project.at(folder)


def sheets_project(folder):
    """The first release's data, for every year and not yet built: each series ends where its sheet does."""
    project = first_release_project(folder)
    for stored in (project.warehouse, project.editions):
        shutil.rmtree(stored)
    edit(project, "inventory.toml", "last_year = 1991", "")
    return project


def copy_project(project, folder):
    return Project.at(shutil.copytree(project.root, folder))


def put(project, name, content):
    path = project.data_raw / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def edit(project, name, old, new):
    text = (project.data_raw / name).read_text(encoding="utf-8")
    assert text.count(old) == 1, f"{old!r} occurs {text.count(old)} times in {name}"
    put(project, name, text.replace(old, new))


def build(project):
    """Build everything without Dagster, which is several times quicker."""
    build_everything(load_config(project), lambda _: None)
    return project


def query(project, sql, *values):
    with open_database(project.database) as database:
        return database.rows(sql, *values)


def national(project, source, pollutant, year):
    sql = "SELECT * FROM emissions_national WHERE source = ? AND pollutant = ? AND year = ?"
    (row,) = query(project, sql, source, pollutant, year)
    return row


def inventory(project, *arguments):
    """Run the command in this process. A traceback fails the test."""
    arguments = ["--project", str(project.root), *map(str, arguments)]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def findings(project, *options):
    return json.loads(inventory(project, "review", "--json", *options).stdout)["findings"]


def publisher_sample(name):
    """A file as its publisher serves it. These may not be redistributed, so they lie outside the checkout."""
    path = CHECKOUT.parent / "shared" / "samples" / name
    if not path.exists():
        pytest.skip(f"the publisher's file {name} is not beside this checkout")
    return path


def with_notes_in_brief(rows):
    """A later release may reword a note, but has one for the same rows, about the same years."""
    return rows.assign(note=rows.note.astype("str").str.findall(r"\d{4}").map(str)) if "note" in rows else rows


def status_of(project):
    config = load_config(project)
    return assess(steps_of(config), config)
