"""The page of the warehouse's tables."""

from collections import Counter

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.datasets import OTHER_ACTIVITY
from inventory_assets.model.declarations.grid_tables import EMISSIONS_GRID
from inventory_assets.model.declarations.raw_table import VALUE_COLUMNS
from inventory_assets.model.names.quality import MEANINGS
from inventory_assets.model.project import Project
from inventory_assets.model.schema import SQL_TYPES, Column
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.families.publication import published_form
from tests.projects import CHECKOUT


def warehouse_tables():
    steps = sorted(steps_of(load_config(Project(CHECKOUT))).values(), key=lambda step: step.is_sliced)
    found = [published_form(table) for step in steps for table in step.tables]
    return list(
        dict.fromkeys([*found, OTHER_ACTIVITY.table, EMISSIONS_GRID, tables.INPUT_VALUES, tables.REPLACED_VALUES])
    )


def column_lines(columns):
    return [*(f"- `{c.name}` {SQL_TYPES[c.type]}{'?' * c.nullable}: {c.comment}" for c in columns), ""]


def page():
    """A column that several tables have alike is described once."""
    every = warehouse_tables()
    uses = Counter((c.name, c.type, c.comment) for table in every for c in table.columns if c not in VALUE_COLUMNS)
    shared = {}
    for (name, kind, comment), count in uses.most_common():
        if count > 1:
            shared.setdefault(name, Column(name, kind, comment))
    lines = [
        "# Tables",
        "",
        "These are the tables of `warehouse/inventory.duckdb`, which carries the same text as comments. Emissions",
        "are in tonnes, and key columns are bold. A column marked `?` may be null, which means unknown and never zero.",
        "SQL's `sum` skips a null, so take totals from `emissions_national`.",
        "",
        *("## Quality labels", "", *(f"- `{label}`: {text}" for label, text in MEANINGS.items()), ""),
        *("## Shared columns", "", *column_lines(shared[name] for name in sorted(shared))),
        *("## Value columns", "", "Every clean table has these after its own.", "", *column_lines(VALUE_COLUMNS)),
    ]
    for table in every:
        has_values = table.columns[-len(VALUE_COLUMNS) :] == VALUE_COLUMNS
        columns = table.columns[: -len(VALUE_COLUMNS)] if has_values else table.columns
        own = [c for c in columns if c.name not in shared or shared[c.name].comment != c.comment]
        names = [f"**`{c.name}`**" if c.name in table.key else f"`{c.name}`{'?' * c.nullable}" for c in columns]
        listed = ", ".join(names) + ", and the value columns" * has_values
        lines += [
            f"## `{table.name}`",
            "",
            table.description,
            "",
            f"{listed}.",
            "",
            *(column_lines(own) if own else ()),
        ]
    return "\n".join(lines)
