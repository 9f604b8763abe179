"""`lca/scenarios`: the life-cycle impacts of each stored asphalt mix."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from inventory_assets.lca.outputs.tables import TABLES
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks
from inventory_assets.model.findings import Finding
from inventory_assets.pipeline.inputs import LAUNCHPAD
from inventory_assets.pipeline.steps import Frames, Option, Step, Work
from inventory_assets.storage.records import WHOLE, digest


class Scenarios(Step):
    code = ("lca", "ingest")
    options: ClassVar[dict[str, Option]] = {
        "overrides": Option({}, "Inputs to change, as in a scenario file. They add a scenario called `launchpad`."),
        "base": Option("", "The scenario that they change; by default, the default case."),
    }

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        yield cls(
            "lca/scenarios",
            "Life-cycle impacts of each asphalt mix scenario under `data_raw/lca/`, by the ECCO2 method. "
            "A broken scenario is recorded as failed and stops nothing.",
            TABLES,
            (checks.SCENARIOS,),
            folders=("lca",),
        )

    def calculate(self, work: Work) -> Frames:
        import pandas as pd

        from inventory_assets.lca.outputs.batch import evaluate_folder

        launchpad = {}
        if work.options.get("overrides"):
            launchpad = {"overrides": work.options["overrides"], "base": work.options["base"] or None}
            work.inputs[WHOLE][LAUNCHPAD] = {"digest": digest(launchpad)}
        rows = evaluate_folder(work.config.project.data_raw / "lca", **launchpad)
        failed = [row for row in rows["lca_scenarios"] if row["status"] != "ok"]
        work.findings += [Finding(checks.SCENARIOS, row["message"]) for row in failed]
        return {table.name: pd.DataFrame(rows[table.name], columns=table.column_names) for table in self.tables}
