"""What `workspace.yaml` loads: the Dagster definitions of the project in the current folder."""

import os

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import PROJECT_VARIABLE, Project
from inventory_assets.orchestration.graph import definitions_for

__all__ = ["defs"]

defs = definitions_for(load_config(Project.at(os.environ.get(PROJECT_VARIABLE, "."))))
