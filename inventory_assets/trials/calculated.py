"""A project's assets as a trial has them: taken from the warehouse, or calculated in memory."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import tables
from inventory_assets.model.declarations.build_tables import WAREHOUSE_INFO
from inventory_assets.model.findings import Finding, merged
from inventory_assets.model.schema import Table
from inventory_assets.model.wording.text import Progress
from inventory_assets.pipeline.accounting.account import Account
from inventory_assets.pipeline.direct import calculate
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.findings import findings_of, findings_of_factors
from inventory_assets.pipeline.run import Upstream, frame_over
from inventory_assets.pipeline.steps import Step
from inventory_assets.storage.arrow import to_arrow
from inventory_assets.storage.database import Database, connect
from inventory_assets.storage.records import digest

_COMPARED = (tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS)


@dataclass(frozen=True)
class Calculated:
    config: Config
    assets: Mapping[str, Upstream]

    @cached_property
    def steps(self) -> dict[str, Step]:
        return steps_of(self.config)

    def frame(self, table: Table, columns: Sequence[str] | None = None) -> pd.DataFrame:
        return frame_over(self.steps, self.assets, table, columns)

    @cached_property
    def account(self) -> Account:
        return Account(self.frame, self.config)

    def findings(self, keys: Collection[str] | None = None) -> list[Finding]:
        """All that a build would find in these assets, or in some of them, but for unused rows and recalculations."""
        judged = [key for key in self.assets if keys is None or key in keys]
        found = (one for key in judged for one in findings_of(key, self.steps, self.assets, self.config))
        return merged([*found, *findings_of_factors(self.account)])

    @property
    def origin(self) -> str:
        """Which what-if it is, for the face of a deliverable."""
        judged = (asset for key, asset in sorted(self.assets.items()) if self.steps[key].judges_inputs)
        hashes = [part["content_hash"] for asset in judged for _, part in sorted(asset.record.parts.items())]
        return f"what-if {self.config.project.what_if}, content hash {digest(hashes)}"

    def extended(self, keys: Iterable[str], progress: Progress, other: "Calculated | None" = None) -> "Calculated":
        """With these assets too. It shares those that `other` has from the same inputs."""
        known = {**(other.assets if other else {}), **self.assets}
        return replace(self, assets={**self.assets, **calculate(self.config, keys, progress, known)})

    @contextmanager
    def database(self, *wanted: Table) -> Iterator[Database]:
        """Those tables under their names in the warehouse; by default the national figures and their terms."""
        years = self.config.settings.years()
        sources = [{"source": name, **one.model_dump()} for name, one in self.config.sources.items()]
        with connect() as connection:
            for table in wanted or _COMPARED:
                connection.register(table.name, to_arrow(self.frame(table), table))
            connection.register(tables.SOURCES.name, pd.DataFrame(sources, columns=tables.SOURCES.column_names))
            connection.register(WAREHOUSE_INFO.name, pd.DataFrame({"first_year": [years[0]], "last_year": [years[-1]]}))
            yield Database(connection)

    def apart_from(self, other: "Calculated") -> "Calculated":
        """Without the assets that the two share, which have no change to find."""
        return replace(self, assets={key: one for key, one in self.assets.items() if other.assets.get(key) is not one})
