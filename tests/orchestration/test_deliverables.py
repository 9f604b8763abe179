"""The export jobs, beside their commands."""

import inspect
from importlib import import_module

import pandas as pd
import pytest

from inventory_assets.cli import main
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.orchestration.building import job_of
from inventory_assets.orchestration.graph import definitions_for
from tests.orchestration.processes import run_job, set_hot_mix


def test_each_export_command_and_its_job_take_every_option_of_its_function(built):
    definitions = definitions_for(load_config(built))
    for kind, command in main.commands["export"].commands.items():
        (op,) = job_of(definitions, f"export_{kind}").graph.node_defs
        fields = op.config_schema.config_type.fields
        assert set(fields) == {option.name for option in command.params if option.expose_value}, kind
        module = import_module(f"inventory_assets.reporting.exports.{kind}")
        parameters = inspect.signature(getattr(module, f"export_{kind}")).parameters
        assert set(fields) == set(parameters) - {"project", "progress"}, kind


def test_a_job_follows_its_options_and_writes_only_among_the_exports(short):
    def grid(**options):
        return run_job(short, "export_grid", {"ops": {"exports__grid": {"config": options}}}, raise_on_error=False)

    assert grid(out="emep.parquet", years="1991", pollutants=["NOx"], domain="emep").success
    cells = pd.read_parquet(short.exports / "emep.parquet")
    assert (set(cells.year), set(cells.pollutant), cells.latitude.min() > 30) == ({1991}, {"NOx"}, True)
    assert not grid(out="../../grid.parquet").success
    assert not (short.root / "grid.parquet").exists()
    run_job(short, "export_csv")
    assert (short.exports / "tables" / "emissions_national.csv").exists()


@pytest.mark.slow
def test_the_export_and_freeze_jobs_need_no_config(short):
    for kind in ("nfr", "grid", "report", "sheets"):
        run_job(short, f"export_{kind}")
    assert sorted(path.name for path in short.exports.iterdir()) == [
        "annex1.xlsx",
        "grid.parquet",
        "report.html",
        "sheets",
    ]
    run_job(short, "freeze_edition")
    (edition,) = short.editions.iterdir()
    set_hot_mix(short, 30)
    assert not run_job(short, "export_nfr", raise_on_error=False).success
    run_job(short, "export_nfr", {"ops": {"exports__nfr": {"config": {"edition": edition.name}}}})
    assert (short.exports / f"{edition.name}-annex1.xlsx").exists()
