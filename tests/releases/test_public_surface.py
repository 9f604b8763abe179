"""What a release promises to keep. Add a line to the list on purpose; never change or remove one.

`python -m tests.releases.test_public_surface` prints today's lines.
"""

import click
from pydantic import BaseModel

from inventory_assets.cli import main
from inventory_assets.ingest.files import Citation
from inventory_assets.model.configuration import settings
from inventory_assets.model.configuration.corrections import Correction
from inventory_assets.model.configuration.recipe import Publisher
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.datasets import DATASETS
from inventory_assets.model.project import Project
from inventory_assets.model.schema import SQL_TYPES
from inventory_assets.orchestration.graph import definitions_for
from tests.manual.generated.tables import warehouse_tables
from tests.projects import CHECKOUT, FIXTURES, query


def commands(command, path):
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"command {path} {name}" for name in parameter.opts)
    for name, child in command.commands.items() if isinstance(command, click.Group) else ():
        yield from commands(child, f"{path} {name}")


def surface():
    yield from commands(main, "inventory")
    definitions = definitions_for(settings.load_config(Project(CHECKOUT)))
    for spec in definitions.resolve_all_asset_specs():
        yield f"asset {spec.key.to_user_string()}{' by year' * bool(spec.partitions_def)}"
    yield from (f"job {job.name}" for job in definitions.jobs)
    yield from (f"schedule {one.name} {one.default_status.value}" for one in definitions.schedules)
    yield from (f"sensor {one.name} {one.default_status.value}" for one in definitions.sensors)
    for table in warehouse_tables():
        yield from (f"column {table.name}.{column.name} {SQL_TYPES[column.type]}" for column in table.columns)
    for folder, tables in DATASETS.items():
        yield from (f"input {folder} {table.name} {measure.name}" for table in tables for measure in table.measures)
    models = [one for one in vars(settings).values() if isinstance(one, type) and issubclass(one, BaseModel)]
    for model in (
        *(one for one in models if one.__module__ == settings.__name__),
        Source,
        Correction,
        Citation,
        Publisher,
    ):
        yield from (f"setting {model.__name__}.{name}" for name in model.model_fields)


def test_the_public_surface_is_the_listed_one():
    assert sorted(surface()) == (FIXTURES / "public_surface.txt").read_text(encoding="utf-8").splitlines()


def test_the_warehouse_is_as_declared_and_commented(built):
    sql = "FROM duckdb_columns() WHERE database_name = 'warehouse' AND NOT internal"
    found = {(row["table_name"], row["column_name"], row["data_type"], row["comment"]) for row in query(built, sql)}
    assert found == {(t.name, c.name, SQL_TYPES[c.type], c.comment) for t in warehouse_tables() for c in t.columns}


def test_the_definitions_load_from_the_current_folder(built, monkeypatch):
    monkeypatch.chdir(built.root)
    import dagster

    from inventory_assets.definitions import defs

    dagster.Definitions.validate_loadable(defs)


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
