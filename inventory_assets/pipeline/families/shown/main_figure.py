"""The tree that an emission asset shows in the UI, made before there is a warehouse to ask."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa

from inventory_assets.lineage.tree import TermTree, amount, labels
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.pipeline.steps import Markdown, Step, Work
from inventory_assets.storage.arrow import to_arrow
from inventory_assets.storage.database import Database, connect
from inventory_assets.storage.lineage import Lineage
from inventory_assets.storage.parquet import Stored
from inventory_assets.storage.publish import as_input_values

_MAIN = """FROM emissions_national WHERE emission_t IS NOT NULL
           ORDER BY year DESC, emission_t DESC, source, pollutant LIMIT 1"""
_TERMS = """FROM emission_terms WHERE year = ? AND source = ? AND pollutant = ?
            ORDER BY emission_t DESC, category, province_code"""


def main_figure(step: Step, work: Work) -> Markdown | None:
    """The largest figure of the latest year that has any, among the years just calculated."""
    with _tables_behind(step, work) as database:
        if not (found := database.rows(_MAIN)):
            return None
        (main,) = found
        terms = database.rows(_TERMS, main["year"], main["source"], main["pollutant"])
        lineage = Lineage(database, terms)
    tonnes = amount(main["emission_t"], "t")
    lines = [
        f"{step.sources[main['source']].name}, {main['pollutant']}, {main['year']}: {tonnes}{labels(main)}",
        *TermTree([lineage.term(term) for term in terms]).lines(tonnes),
    ]
    text = "\n".join(lines)
    fence = "```" + max(re.findall("`+", text), key=len, default="")
    command = f"inventory explain {main['source']} {main['pollutant']} {main['year']} --all"
    return Markdown(f"{fence}text\n{text}\n{fence}\n\n`{command}` gives every branch, with hashes and citations.")


@contextmanager
def _tables_behind(step: Step, work: Work) -> Iterator[Database]:
    """The step's own tables and its stored inputs, under their names in the warehouse."""
    stored = {asset: Stored.load(work.config.project, asset) for asset in step.upstream}
    rows = {table.name: to_arrow(frame, table) for table, frame in work.made.items()}
    needs = [(need.asset, need.table) for need in step.needs if need.table and need.table.name in RAW_TABLES]
    rows |= {table.name: stored[asset].arrow(table) for asset, table in dict.fromkeys(needs)}
    for table in (tables.INPUT_FILES, tables.CORRECTIONS):
        parts = [stored[asset].arrow(table) for asset in dict(needs)]
        rows[table.name] = pa.concat_tables(parts, promote_options="permissive")
    with connect() as connection:
        for name, content in rows.items():
            connection.register(name, content)
        clean = " UNION ALL ".join(as_input_values(RAW_TABLES[name], name) for name in rows if name in RAW_TABLES)
        connection.execute(f"CREATE VIEW {tables.INPUT_VALUES.name} AS {clean}")
        yield Database(connection)
