"""What Dagster's `dg` commands ask of a project. They are no dependency, so they are not run here."""

import runpy
import tomllib

import dagster as dg

from inventory_assets.model.project import Project
from tests.projects import CHECKOUT, inventory


def test_a_new_project_and_the_checkout_declare_a_module_of_their_own(tmp_path, monkeypatch):
    assert inventory(Project(CHECKOUT), "init", tmp_path).exit_code == 0
    declared = tomllib.loads((tmp_path / "dg.toml").read_text())
    monkeypatch.chdir(tmp_path)
    assert declared["project"]["defs_module"] == declared["project"]["root_module"]
    assert (declared["directory_type"], declared["cli"]["telemetry"]) == ("project", {"enabled": False})
    assert isinstance(runpy.run_path(f"{declared['project']['root_module']}.py")["defs"], dg.Definitions)
    declared = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["tool"]["dg"]
    assert (CHECKOUT / declared["project"]["root_module"] / "definitions.py").exists()
